import type { Watch } from "../watch.js";
import { type Answer, type Briefing, type Crew, claim } from "./crew.js";
import { packParcel } from "./parcel.js";
import { nameOfWorker, type Work, type Worker } from "./worker.js";

/** A queue calls for help after this much work of its own, and sooner once the threads are running. */
const MILLISECONDS_ALONE = { cold: 150, warm: 10 };
const MILLISECONDS_OF_WAITING = 50;
/** As a turn, it leaves no job to claim. */
const HALTED = 2 ** 31 - 1;

type Outcome<Result> = { readonly result: Result; readonly warnings: readonly string[] } | { readonly error: unknown };

/** What each crew was last sent. */
const lastShared = new WeakMap<Crew, unknown>();

export interface QueueOptions<Job, Result> {
  /** Makes the main thread's work from what it has at hand, in place of the worker. */
  readonly own?: (watch: Watch) => Work<Job, Result>;
  /** Whether the work is known to be long, so that help is called at once. */
  readonly isLong?: boolean;
  /** The key of a large part of what the jobs share, which the last queue may have sent already. */
  readonly lasting?: string;
}

/**
 * Gives results in the order of the jobs, with their errors and warnings, whichever threads did them. The main thread
 * works too, so it never waits for another to start.
 */
export class JobQueue<Shared, Job, Result> {
  private readonly name: string | undefined;
  private readonly shared: Shared;
  private readonly lasting: string | undefined;
  private readonly watch: Watch;
  private readonly crew: Crew | undefined;
  private readonly work: Work<Job, Result>;
  private turn: Int32Array = Int32Array.of(0);
  /** From the first whose result has not been given. */
  private readonly jobs = new Map<number, Job>();
  /** Undefined for a job that threw on another thread. */
  private readonly outcomes = new Map<number, Outcome<Result> | undefined>();
  private warnings: string[] = [];
  private added = 0;
  private given = 0;
  private spent = 0;
  private ticket = -1;

  constructor(worker: Worker<Shared, Job, Result>, shared: Shared, watch: Watch, options?: QueueOptions<Job, Result>) {
    this.name = nameOfWorker(worker);
    this.shared = shared;
    this.lasting = options?.lasting;
    this.watch = watch;
    this.crew = this.name ? watch.crew : undefined;
    if (options?.isLong) this.callForHelp();
    const quiet = watch.forOneJob((warning) => this.warnings.push(warning));
    this.work = options?.own ? options.own(quiet) : worker(shared, quiet);
    for (const warning of this.warnings) watch.warn(warning);
  }

  /** How many results are still to be given. */
  get length(): number {
    return this.added - this.given;
  }

  private get isHelped(): boolean {
    return this.ticket === this.crew?.ticket;
  }

  add(jobs: readonly Job[]): void {
    if (this.isHelped && jobs.length > 0) this.crew?.offer({ first: this.added, jobs });
    for (const job of jobs) this.jobs.set(this.added++, job);
  }

  /** The result of the oldest job. */
  async next(): Promise<Result> {
    const { crew, given, outcomes } = this;
    while (!outcomes.has(given)) {
      if (this.isHelped) await crew?.listen();
      else if (this.length > 1 && this.spent > MILLISECONDS_ALONE[crew?.isStarted ? "warm" : "cold"])
        this.callForHelp();
      if (outcomes.has(given)) break;
      const job = claim(this.turn, this.added);
      if (job !== undefined) outcomes.set(job, await this.attempt(job));
      else if (this.isHelped) await crew?.listen(MILLISECONDS_OF_WAITING);
      // Another queue has taken the crew, and this job's answer with it.
      else outcomes.set(given, undefined);
      this.watch.check();
    }
    const outcome = outcomes.get(given) ?? (await this.attempt(given));
    outcomes.delete(given);
    this.jobs.delete(this.given++);
    if ("error" in outcome) {
      this.clear();
      throw outcome.error;
    }
    for (const warning of outcome.warnings) this.watch.warn(warning);
    return outcome.result;
  }

  /** Drops the jobs that are left, and lets the crew go. */
  clear(): void {
    Atomics.store(this.turn, 0, HALTED);
    this.turn = Int32Array.of(this.added);
    this.given = this.added;
    this.ticket = -1;
    this.jobs.clear();
    this.outcomes.clear();
  }

  private async attempt(job: number): Promise<Outcome<Result>> {
    const start = performance.now();
    this.warnings = [];
    try {
      return { result: await this.work(this.jobs.get(job) as Job), warnings: this.warnings };
    } catch (error) {
      Atomics.store(this.turn, 0, HALTED);
      return { error };
    } finally {
      this.spent += performance.now() - start;
    }
  }

  private parcelFor(crew: Crew): Pick<Briefing, "shared" | "repeated"> {
    const { shared, lasting } = this;
    const last = lastShared.get(crew);
    lastShared.set(crew, shared);
    const isSent = lasting && Reflect.get(Object(last), lasting) === Reflect.get(shared as object, lasting);
    return isSent
      ? { shared: packParcel({ ...shared, [lasting]: undefined }), repeated: lasting }
      : { shared: packParcel(shared) };
  }

  private callForHelp(): void {
    const { crew, name, jobs, outcomes } = this;
    if (!crew || !name) return;
    const first = Atomics.exchange(this.turn, 0, HALTED);
    if (first === HALTED) return;
    // What the crew owed from an earlier call is lost.
    for (let job = this.given; job < first; job++) outcomes.set(job, outcomes.get(job));
    const turn = new Int32Array(new SharedArrayBuffer(4)).fill(first);
    const onAnswer = ({ job, done }: Answer): void => void outcomes.set(job, done as Outcome<Result> | undefined);
    this.turn = turn;
    this.ticket = crew.brief(
      { worker: name, ...this.parcelFor(crew), maxSeconds: this.watch.secondsLeft, turn },
      onAnswer,
    );
    crew.offer({ first, jobs: [...jobs].flatMap(([number, job]) => (number < first ? [] : [job])) });
  }
}
