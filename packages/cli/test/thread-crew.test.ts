import { Worker } from "node:worker_threads";
import { InputError, JobQueue, range, runnerOf, ThreadError, Watch } from "@polylaw/numerics";
import { afterEach, describe, expect, test } from "vitest";
import { ThreadCrew } from "../src/thread-crew.js";
import { tagger } from "./threads/tagger.mjs";

describe("a queue with a crew", () => {
  let crew: ThreadCrew;
  const watchWith = (options = {}) => {
    crew = new ThreadCrew(2, () => new Worker(new URL("threads/thread.mjs", import.meta.url)));
    return Watch.over({ ...options, crew });
  };
  afterEach(() => crew.dismiss());
  // The main thread's first job waits until the others have done some, so that they surely take part.
  const queueOf = (watch, faults = {}) =>
    new JobQueue(tagger, { shift: { by: 0 }, ...faults, done: new Int32Array(new SharedArrayBuffer(4)) }, watch, {
      isLong: true,
      lasting: "shift",
    });
  const drained = async (queue, count) => {
    const results = [];
    queue.add(range(count));
    while (queue.length > 0) results.push(await queue.next());
    return results;
  };

  test("gives results and warnings in the jobs' order, whichever thread did them", async () => {
    const warnings = [];
    const results = await drained(queueOf(watchWith({ onWarning: (message) => warnings.push(message) })), 200);
    expect(results.map(({ square }) => square)).toEqual(range(200).map((job) => job * job));
    expect(warnings).toEqual(range(200).map((job) => `job ${job}`));
    expect(results.some(({ thread }) => thread !== 0)).toBe(true);
  });

  test("gives the first job's error with its class, and can be used again", async () => {
    const queue = queueOf(watchWith({ onWarning: () => {} }), { throwsFrom: 20 });
    const error = await drained(queue, 200).catch((own) => own);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toBe("job: 20 is too large");
    expect((await drained(queue, 3)).map(({ square }) => square)).toEqual([0, 1, 4]);
  });

  test("loses nothing when another queue takes the crew", async () => {
    const watch = watchWith({ onWarning: () => {} });
    const first = queueOf(watch);
    first.add(range(100));
    const squares = [(await first.next()).square];
    expect(await drained(queueOf(watch), 50)).toHaveLength(50);
    while (first.length > 0) squares.push((await first.next()).square);
    expect(squares).toEqual(range(100).map((job) => job * job));
  });

  test("keeps a lasting part from one queue to the next, and only if it is the same", async () => {
    const watch = watchWith({ onWarning: () => {} });
    const [first, second] = [{ by: 1 }, { by: 2 }];
    for (const shift of [first, first, second, first]) {
      const results = await drained(queueOf(watch, { shift }), 30);
      expect(results.map(({ square }) => square)).toEqual(range(30).map((job) => job * job + shift.by));
    }
  });

  test("fails if a thread dies", async () => {
    const queue = queueOf(watchWith({ onWarning: () => {} }), { diesFrom: 10 });
    await expect(drained(queue, 200)).rejects.toThrow(ThreadError);
  });

  test("starts no thread for short work", async () => {
    const shared = { done: Int32Array.of(1000), shift: { by: 0 } };
    await runnerOf("jobs", tagger, shared, watchWith({ onWarning: () => {} }))([1]);
    expect(crew.isStarted).toBe(false);
  });
});
