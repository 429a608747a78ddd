// The page's hold on a worker, which does one request at a time. Of those that come meanwhile, only the last is kept.
import type { Reply, Request } from "./messages.js";

export class Background {
  private worker: Worker | undefined;
  private current: Request | undefined;
  private waiting: Request | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  /** A request that has kept another waiting for `mostMilliseconds` is dropped. */
  constructor(
    private readonly create: () => Worker,
    private readonly hear: (reply: Reply) => void,
    private readonly mostMilliseconds?: number,
  ) {}

  get isBusy(): boolean {
    return this.current !== undefined;
  }

  ask(request: Request): void {
    if (!this.isBusy) {
      this.current = request;
      this.worker ??= this.spawn();
      this.worker.postMessage(request);
      return;
    }
    if (!this.waiting && this.mostMilliseconds)
      this.timer = setTimeout(() => {
        this.terminate();
        this.next();
      }, this.mostMilliseconds);
    this.waiting = request;
  }

  cancel(): void {
    if (this.isBusy) this.terminate();
    this.waiting = undefined;
    this.next();
  }

  /** Ending the worker stops it at once, whatever it is doing. */
  private terminate(): void {
    this.worker?.terminate();
    this.worker = undefined;
  }

  private next(): void {
    const { waiting } = this;
    clearTimeout(this.timer);
    [this.current, this.waiting] = [undefined, undefined];
    if (waiting) this.ask(waiting);
  }

  private spawn(): Worker {
    const worker = this.create();
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (worker !== this.worker) return;
      if ("isDone" in data || "failure" in data) this.next();
      this.hear(data);
    };
    worker.onerror = ({ message }) => {
      if (worker !== this.worker) return;
      const run = (this.waiting ?? this.current)?.run ?? 0;
      this.cancel();
      this.hear({ failure: { message: `the worker stopped: ${message || "it could not be loaded"}` }, run });
    };
    return worker;
  }
}
