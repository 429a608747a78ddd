import { InputError, LimitError } from "./errors.js";

export interface Progress {
  /** What is being counted, such as "regions". */
  readonly stage: string;
  readonly done: number;
  /** The best guess so far. It may grow. */
  readonly total: number;
}

/** Options of every long call. */
export interface JobOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Hears of anything that makes the result less accurate than usual. The default is `console.warn`. */
  readonly onWarning?: (message: string) => void;
  /** The call stops with a `LimitError` after this long. The default is an hour. */
  readonly maxSeconds?: number;
}

const sharedWatches = new WeakMap<JobOptions, Watch>();

const DEFAULT_MAX_SECONDS = 3600;
const MILLISECONDS_BETWEEN_PAUSES = 100;

/** Keeps a job to its time limit and its signal. It is itself a `JobOptions`, so that nested calls share one clock. */
export class Watch implements JobOptions {
  readonly signal: AbortSignal | undefined;
  readonly onProgress: JobOptions["onProgress"];
  readonly maxSeconds: number;
  readonly warn: (message: string) => void;
  private start = performance.now();
  private lastPause = this.start;

  private constructor({ signal, onProgress, onWarning = console.warn, maxSeconds = DEFAULT_MAX_SECONDS }: JobOptions) {
    if (!(maxSeconds > 0)) throw new InputError("maxSeconds", `must be above 0, not ${maxSeconds}`);
    this.signal = signal;
    this.onProgress = onProgress;
    this.maxSeconds = maxSeconds;
    this.warn = onWarning;
  }

  static over(options: JobOptions = {}): Watch {
    return options instanceof Watch ? options : (sharedWatches.get(options) ?? new Watch(options));
  }

  /** A copy of the options under which several calls share one clock. */
  static shared<Options extends JobOptions>(options: Options): Options {
    const copy = { ...options };
    sharedWatches.set(copy, Watch.over(options));
    return copy;
  }

  /** The same limits, for a part of the job whose own progress would mislead. */
  withoutProgress(): Watch {
    const quiet = new Watch({ signal: this.signal, maxSeconds: this.maxSeconds, onWarning: this.warn });
    quiet.start = this.start;
    return quiet;
  }

  /** For a solver that keeps its own clock. */
  get secondsLeft(): number {
    return Math.max(0.01, this.maxSeconds - (performance.now() - this.start) / 1000);
  }

  /** Throws if the job should stop. */
  readonly check = (): void => {
    this.signal?.throwIfAborted();
    if (performance.now() - this.start > 1000 * this.maxSeconds) {
      throw new LimitError("seconds", `stopped at the time limit of ${this.maxSeconds} s`);
    }
  };

  report(progress: Progress): void {
    this.onProgress?.(progress);
    this.check();
  }

  /** Reports, and now and then lets the host run, so that an abort can arrive. */
  async pause(progress: Progress): Promise<void> {
    if (performance.now() - this.lastPause > MILLISECONDS_BETWEEN_PAUSES) {
      await new Promise((resolve) => setTimeout(resolve));
      this.lastPause = performance.now();
    }
    this.report(progress);
  }
}
