import { InputError, LimitError } from "./errors.js";
import { runningWatch, unwatched } from "./running.js";
import type { Crew } from "./threads/crew.js";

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

/** The options of a host that has threads to lend. */
export interface CrewOptions extends JobOptions {
  readonly crew?: Crew;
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
  readonly crew: Crew | undefined;
  private start = performance.now();
  private lastPause = this.start;

  private constructor(options: CrewOptions, outer?: Watch) {
    const { signal, onProgress, onWarning = console.warn, maxSeconds, crew } = options;
    if (maxSeconds !== undefined && !(maxSeconds > 0))
      throw new InputError("maxSeconds", `must be above 0, not ${maxSeconds}`);
    this.maxSeconds = maxSeconds ?? DEFAULT_MAX_SECONDS;
    // A part of the running job cannot outlast it.
    if (outer && (maxSeconds === undefined || outer.end <= this.end))
      [this.start, this.maxSeconds] = [outer.start, outer.maxSeconds];
    this.signal = signal ?? outer?.signal;
    this.onProgress = onProgress;
    this.warn = (message) => unwatched(() => onWarning(message));
    this.crew = crew;
  }

  static over(options: JobOptions = {}): Watch {
    return options instanceof Watch ? options : (sharedWatches.get(options) ?? new Watch(options, runningWatch()));
  }

  /** A copy of the options under which several calls share one clock: their own, or that of the given watch. */
  static shared<Options extends JobOptions>(options: Options, watch: Watch = Watch.over(options)): Options {
    const copy = { ...options };
    sharedWatches.set(copy, watch);
    return copy;
  }

  /** The same limits, for a part of the job whose own progress would mislead. */
  withoutProgress(): Watch {
    return this.onSameClock({ onWarning: this.warn, crew: this.crew });
  }

  /** The same limits, for a part of the job whose warnings have been given before. */
  withoutWarnings(): Watch {
    return this.onSameClock({ onProgress: this.onProgress, onWarning: () => {}, crew: this.crew });
  }

  /** The same limits, for a job that could as well run on another thread. */
  forOneJob(onWarning: (message: string) => void): Watch {
    return this.onSameClock({ onWarning });
  }

  /** The same limits, with some seconds more: from the time limit, or from now if that has passed. */
  withOvertime(seconds: number): Watch {
    const watch = this.onSameClock({ onProgress: this.onProgress, onWarning: this.warn, crew: this.crew });
    watch.start += Math.max(0, performance.now() - this.end) + 1000 * seconds;
    return watch;
  }

  private onSameClock(options: CrewOptions): Watch {
    const watch = new Watch({ signal: this.signal, maxSeconds: this.maxSeconds, ...options });
    watch.start = this.start;
    return watch;
  }

  private get end(): number {
    return this.start + 1000 * this.maxSeconds;
  }

  /** For a solver that keeps its own clock. */
  get secondsLeft(): number {
    return Math.max(0.01, (this.end - performance.now()) / 1000);
  }

  /** Throws if the job should stop. */
  readonly check = (): void => {
    this.signal?.throwIfAborted();
    if (performance.now() > this.end) {
      throw new LimitError("seconds", `stopped at the time limit of ${this.maxSeconds} s`);
    }
  };

  report(progress: Progress): void {
    if (this.onProgress) unwatched(() => this.onProgress?.(progress));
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
