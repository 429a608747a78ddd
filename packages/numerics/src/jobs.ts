// The runner of work that splits. A job and its result are plain data, and no job sees another's result.
import type { Watch } from "./watch.js";

/** Makes, from what the jobs share, the function that does one. What it keeps between jobs must not change a result. */
export type Worker<Shared, Job, Result> = (shared: Shared, watch: Watch) => (job: Job) => Result | Promise<Result>;

export type Runner<Job, Result> = (jobs: readonly Job[]) => Promise<Result[]>;

/** Results come in the order of the jobs. The count of jobs goes on from one list to the next. */
export function runnerOf<Shared, Job, Result>(
  stage: string,
  worker: Worker<Shared, Job, Result>,
  shared: Shared,
  watch: Watch,
): Runner<Job, Result> {
  const work = worker(shared, watch);
  let [done, total] = [0, 0];
  return async (jobs) => {
    const results: Result[] = [];
    total += jobs.length;
    for (const job of jobs) {
      results.push(await work(job));
      await watch.pause({ stage, done: ++done, total });
    }
    return results;
  };
}
