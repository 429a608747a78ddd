import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";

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
