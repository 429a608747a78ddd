import type { Worker } from "node:worker_threads";
import { type Answer, type Briefing, type Crew, type Offer, ThreadError } from "@polylaw/numerics";

/** A crew of Node's threads, which start when a queue first calls for them. */
export class ThreadCrew implements Crew {
  ticket = 0;
  private readonly size: number;
  private readonly start: () => Worker;
  private readonly threads: Worker[] = [];
  private onAnswer: ((answer: Answer) => void) | undefined;
  private wake: (() => void) | undefined;
  private death: ThreadError | undefined;

  constructor(size: number, start: () => Worker) {
    this.size = size;
    this.start = start;
  }

  get isStarted(): boolean {
    return this.threads.length > 0;
  }

  brief(briefing: Omit<Briefing, "ticket">, onAnswer: (answer: Answer) => void): number {
    while (this.threads.length < this.size) this.threads.push(this.hire());
    this.onAnswer = onAnswer;
    this.post({ ...briefing, ticket: ++this.ticket });
    return this.ticket;
  }

  offer(offer: Offer): void {
    this.post(offer);
  }

  async listen(milliseconds = 0): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.wake = resolve;
      if (milliseconds > 0) timer = setTimeout(resolve, milliseconds);
      else setImmediate(resolve);
    });
    clearTimeout(timer);
    if (this.death) throw this.death;
  }

  dismiss(): void {
    for (const thread of this.threads.splice(0)) void thread.terminate();
  }

  private post(message: Briefing | Offer): void {
    for (const thread of this.threads) thread.postMessage(message);
  }

  private hire(): Worker {
    const mourn = (cause: string): void => {
      this.death ??= new ThreadError(`a worker thread died (${cause}), so there is no result; --threads 1 uses none`);
      this.wake?.();
    };
    return this.start()
      .on("message", (answer: Answer) => {
        if (answer.ticket === this.ticket) this.onAnswer?.(answer);
        this.wake?.();
      })
      .on("messageerror", (error) => mourn(error.message))
      .on("error", (error) => mourn(error.message))
      .on("exit", (status) => mourn(`exit status ${status}`));
  }
}
