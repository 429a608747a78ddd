import type { Watch } from "../watch.js";
import { JobQueue } from "./queue.js";
import type { Worker } from "./worker.js";

export type Runner<Job, Result> = (jobs: readonly Job[]) => Promise<Result[]>;

/** Does whole lists of jobs, and reports progress. The count of jobs goes on from one list to the next. */
export function runnerOf<Shared, Job, Result>(
  stage: string,
  worker: Worker<Shared, Job, Result>,
  shared: Shared,
  watch: Watch,
): Runner<Job, Result> {
  const queue = new JobQueue(worker, shared, watch);
  let [done, total] = [0, 0];
  return async (jobs) => {
    const results: Result[] = [];
    total += jobs.length;
    queue.add(jobs);
    while (queue.length > 0) {
      results.push(await queue.next());
      await watch.pause({ stage, done: ++done, total });
    }
    return results;
  };
}
