// What passes between the main thread and the others, which the host provides.

export interface Parcel {
  readonly numbers: Float64Array;
  /** The keys, and whatever is no number, list or plain object. */
  readonly others: readonly unknown[];
}

/** Turns every thread to a new queue. */
export interface Briefing {
  readonly worker: string;
  readonly shared: Parcel;
  /** The key of a part of `shared` that is the same as in the last briefing, and is left out. */
  readonly repeated?: string;
  readonly maxSeconds: number;
  /** In shared memory: the number of the first job that no thread has claimed. */
  readonly turn: Int32Array;
  /** It comes back in each answer. */
  readonly ticket: number;
}

/** Jobs for any thread to claim, numbered from `first`. */
export interface Offer {
  readonly first: number;
  readonly jobs: readonly unknown[];
}

/** A job that threw has no `done`. The main thread runs it again, to have the error with its class. */
export interface Answer {
  readonly ticket: number;
  readonly job: number;
  readonly done?: { readonly result: unknown; readonly warnings: readonly string[] };
}

/** The threads beside the main one. They serve one queue at a time. */
export interface Crew {
  readonly isStarted: boolean;
  /** The ticket of the queue being served. */
  readonly ticket: number;
  /** Starts the threads if need be. Returns the new ticket. */
  brief(briefing: Omit<Briefing, "ticket">, onAnswer: (answer: Answer) => void): number;
  offer(offer: Offer): void;
  /** Lets answers arrive, and waits some time for one if asked to. It rejects if a thread has died. */
  listen(milliseconds?: number): Promise<void>;
}

/** The number of the next job, if it is below `end`. No other thread gets the same. */
export function claim(turn: Int32Array, end: number): number | undefined {
  for (let job = Atomics.load(turn, 0); job < end; job = Atomics.load(turn, 0)) {
    if (Atomics.compareExchange(turn, 0, job, job + 1) === job) return job;
  }
  return undefined;
}
