// Work that splits. A job and its result are plain data, and no job sees another's result.
import type { Watch } from "../watch.js";

export type Work<Job, Result> = (job: Job) => Result | Promise<Result>;

/** Makes, from what the jobs share, the function that does one. What it keeps between jobs must not change a result. */
export type Worker<Shared, Job, Result> = (shared: Shared, watch: Watch) => Work<Job, Result>;

const workers = new Map<string, unknown>();
const names = new Map<unknown, string>();

/** Lets other threads run a worker. Its name starts with its package's, and a slash. */
export function portable<Shared, Job, Result>(
  name: string,
  worker: Worker<Shared, Job, Result>,
): Worker<Shared, Job, Result> {
  workers.set(name, worker);
  names.set(worker, name);
  return worker;
}

export const nameOfWorker = (worker: unknown): string | undefined => names.get(worker);
export const workerNamed = (name: string): Worker<unknown, unknown, unknown> =>
  workers.get(name) as Worker<unknown, unknown, unknown>;
