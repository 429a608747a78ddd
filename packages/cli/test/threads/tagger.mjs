import { isMainThread, threadId } from "node:worker_threads";
import { InputError, portable } from "@polylaw/numerics";

const HEAD_START = 10;

/** Squares a number, adds a shift, and says which thread did. `done` counts the jobs that the other threads have begun. */
export const tagger = portable(
  "test/tagger",
  ({ done, shift, throwsFrom = Infinity, diesFrom = Infinity }, watch) =>
    (job) => {
      if (!isMainThread) Atomics.add(done, 0, 1);
      for (
        const end = Date.now() + 20_000;
        isMainThread && Atomics.load(done, 0) < HEAD_START + 1 && Date.now() < end;
      );
      if (!isMainThread && job >= diesFrom) process.exit(1);
      if (job >= throwsFrom) throw new InputError("job", `${job} is too large`);
      watch.warn(`job ${job}`);
      return { square: job * job + shift.by, thread: threadId };
    },
);
