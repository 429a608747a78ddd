// Runs one stage on a controller file or a problem file, in a process of its own, and prints what it took.
import { readFileSync } from "node:fs";
import { parseController, parseProblem, solve, toWasm, verify } from "@polylaw/cli";
import { peakBytes } from "./peak.js";

/** Each reads its input, and gives the work that is timed. */
const STAGES = {
  solve(file: Uint8Array) {
    const problem = parseProblem(file);
    return () => solve(problem);
  },
  export(file: Uint8Array) {
    const controller = parseController(file);
    return () => toWasm(controller);
  },
  verify(file: Uint8Array) {
    const controller = parseController(file);
    return async () => {
      const { outcome } = await verify(controller);
      if (outcome !== "proven") throw new Error(`the certificate is ${outcome}`);
    };
  },
};

export type Stage = keyof typeof STAGES;

/** `bytes` is the peak of resident memory, above that of the process before it read its input. */
export type Usage = Record<"seconds" | "bytes", number>;

const [stage, path] = process.argv.slice(2);
const idle = process.memoryUsage.rss();
const work = STAGES[stage as Stage](readFileSync(path));
const start = performance.now();
await work();
const usage: Usage = {
  seconds: (performance.now() - start) / 1000,
  bytes: peakBytes() - idle,
};
console.log(JSON.stringify(usage));
