// Stops synchronous code that never polls, such as a parser, soon after the running job's time limit.
import { runInNewContext } from "node:vm";
import { runningWatch } from "@polylaw/numerics/internal";

/** The job's own checks get this long to come first. */
const MARGIN_MILLISECONDS = 400;
const MAX_MILLISECONDS = 2 ** 31 - 1;

/** A task that is stopped runs none of its `finally` blocks, so it must not write files. */
export function withWatchdog<Result>(task: () => Result): Result {
  const watch = runningWatch();
  const timeout = Math.ceil(1000 * (watch?.secondsLeft ?? Infinity)) + MARGIN_MILLISECONDS;
  if (timeout > MAX_MILLISECONDS) return task();
  try {
    return runInNewContext("task()", { task }, { timeout, displayErrors: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException | undefined)?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT") watch?.check();
    throw error;
  }
}
