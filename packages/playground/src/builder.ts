// The page's hold on its worker, which does one job at a time.
import type { Reply, Request } from "./messages.js";

export class Builder {
  private readonly hear: (reply: Reply) => void;
  private worker: Worker | undefined;
  private isBusy = false;

  constructor(hear: (reply: Reply) => void) {
    this.hear = hear;
  }

  /** Any job under way is dropped. */
  start(request: Request): void {
    this.cancel();
    this.worker ??= this.spawn();
    this.isBusy = true;
    this.worker.postMessage(request);
  }

  /** Ending the worker stops it at once, whatever it is doing. */
  cancel(): void {
    if (!this.isBusy) return;
    this.worker?.terminate();
    [this.worker, this.isBusy] = [undefined, false];
  }

  private spawn(): Worker {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (worker !== this.worker) return;
      this.isBusy = "progress" in data;
      this.hear(data);
    };
    worker.onerror = ({ message }) => {
      if (worker !== this.worker) return;
      this.cancel();
      this.hear({ failure: { message: `the worker stopped: ${message || "it could not be loaded"}` } });
    };
    return worker;
  }
}
