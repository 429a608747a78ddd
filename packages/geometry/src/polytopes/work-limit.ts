import { LimitError, type Watch } from "@polylaw/numerics";

/** Counts work in a way that is the same on every machine, and stops it at a limit. */
export class WorkLimit {
  readonly watch: Watch;
  private limit: number;
  private spent = 0;

  constructor(watch: Watch, limit = Infinity) {
    this.watch = watch;
    this.limit = limit;
  }

  /** The share of the limit that has been used. */
  get used(): number {
    return this.spent / this.limit;
  }

  /** What may still be spent. */
  get left(): number {
    return this.limit - this.spent;
  }

  /** Starts the count again, under a new limit, and gives what it had come to. */
  renew(limit: number): number {
    const { spent } = this;
    [this.spent, this.limit] = [0, limit];
    return spent;
  }

  spend(work: number): void {
    this.watch.check();
    this.spent += work;
    if (this.used > 1) throw new LimitError("size", "the search stopped at its limit of work");
  }
}
