import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { InputError, JobQueue, range, runnerOf, ThreadError, Watch } from "@polylaw/numerics";
import { afterAll, afterEach, describe, expect, test } from "vitest";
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

describe("commands", () => {
  const folder = mkdtempSync(join(tmpdir(), "polylaw-threads-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const place = (name) => join(folder, name);
  const preloading = (name, code) => {
    writeFileSync(place(name), `const threads = require("node:worker_threads");\n${code}`);
    return ["--require", place(name)];
  };
  // The main thread's clock runs fast, so that even these short jobs call for help. After its first offer it
  // waits for a sign from another thread, or it might finish before any had started.
  const ANSWERS = JSON.stringify(place("answers"));
  const HURRY = `const now = performance.now.bind(performance); performance.now = () => 20 * now();
    const { prototype } = threads.Worker, send = prototype.postMessage;
    prototype.postMessage = function (message) {
      send.call(this, message);
      if (!message.jobs?.length) return;
      prototype.postMessage = send;
      for (const end = Date.now() + 30_000; require("node:fs").statSync(${ANSWERS}).size === 0 && Date.now() < end; );
    };`;
  const SIGN = `require("node:fs").appendFileSync(${ANSWERS}, ".");`;
  const COUNT = `const port = threads.parentPort, post = port.postMessage.bind(port);
    port.postMessage = (answer) => { ${SIGN} post(answer); };`;
  const polylaw = (preload, ...args) =>
    spawnSync(process.execPath, [...preload, "dist/polylaw.js", ...args], { encoding: "utf8" });

  test.each([
    ["solve", "bench/problems/double-integrator-long.yaml"],
    ["solve", "examples/hybrid-quadratic.yaml"],
    ["certify", "examples/quadruple-tank.yaml"],
    ["reduce", "examples/double-integrator.yaml", "--method", "kd-tree"],
    ["reduce", "examples/double-integrator.yaml", "--method", "merge"],
    ["reduce", "examples/hybrid.yaml", "--method", "clip", "--precision", "f64"],
    ["reduce", "examples/pendulum.yaml", "--method", "fit", "--horizon", "3", "--unproven"],
  ])("%s %s writes the same bytes on three threads as on one", (...args) => {
    const counting = preloading("count.cjs", `if (threads.isMainThread) { ${HURRY} } else { ${COUNT} }`);
    const [one, three] = ["1", "3"].map((threads) => {
      writeFileSync(place("answers"), "");
      const { status } = polylaw(counting, ...args, "-o", place("out.json"), "--threads", threads);
      return { status, bytes: readFileSync(place("out.json")), answers: readFileSync(place("answers")).length };
    });
    expect([one.status, three.status, one.answers]).toEqual([0, 0, 0]);
    expect(three.answers).toBeGreaterThan(0);
    expect(three.bytes.equals(one.bytes)).toBe(true);
  });

  test("build writes the same files with its proof on another thread", () => {
    const [one, two] = ["1", "2"].map((threads) => {
      const args = ["build", "examples/double-integrator.yaml", "-o", place(threads), "--threads", threads];
      expect(polylaw([], ...args).stdout).toContain("Proven.");
      return readdirSync(place(threads)).map((name) => readFileSync(join(place(threads), name), "latin1"));
    });
    expect(two.map((text, k) => text === one[k])).toEqual([true, true, true, true, true]);
  });

  test("a worker that dies gives an error, and no file", () => {
    const dying = preloading("die.cjs", `if (threads.isMainThread) { ${HURRY} } else { ${SIGN} process.exit(9); }`);
    writeFileSync(place("answers"), "");
    const args = ["solve", "bench/problems/double-integrator-long.yaml", "-o", place("lost.json"), "--threads", "2"];
    const { status, stderr } = polylaw(dying, ...args);
    expect(stderr).toContain("a worker thread died (exit status 9)");
    expect([status, existsSync(place("lost.json"))]).toEqual([3, false]);
  });
});
