// How a long call runs under its options.
import { LimitError } from "./errors.js";
import { watched, watchedAsync } from "./running.js";
import { type JobOptions, Watch } from "./watch.js";

export const isTimeLimit = (error: unknown): error is LimitError =>
  error instanceof LimitError && error.limit === "seconds";

/** Runs a synchronous call under its options' limits. */
export function runJob<Result>(options: JobOptions | undefined, task: (watch: Watch) => Result): Result {
  const watch = Watch.over(options);
  return watched(watch, () => task(watch));
}

/** Runs an asynchronous call under its options' limits. The task's options all share one clock. */
export async function runAsyncJob<Options extends JobOptions, Result>(
  options: Options,
  task: (job: Options) => Promise<Result>,
): Promise<Result> {
  const job = options instanceof Watch ? options : Watch.shared(options);
  return watchedAsync(Watch.over(job), () => task(job));
}
