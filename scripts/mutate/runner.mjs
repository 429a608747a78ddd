// Runs tests until one fails: those given, or else all, each with its time and the mutants that it reaches.
import fc from "fast-check";
import { files } from "test-files";
import "../../test-support/seed.ts";
import { collect, run } from "./harness.mjs";

fc.configureGlobal({ ...fc.readConfigureGlobal(), endOnFailure: true });
const loaded = {};
const testsOf = (file) => (loaded[file] ??= collect(files[file]));

async function main(given) {
  const chosen = given ?? [];
  if (!given) for (const file in files) for (const index of (await testsOf(file)).keys()) chosen.push({ file, index });
  const passed = [];
  for (const { file, index } of chosen) {
    const own = (await testsOf(file))[index];
    const start = performance.now();
    globalThis.reached = [];
    try {
      await run(own);
    } catch (error) {
      return { failure: `${file}: ${own.name}: ${error.message}` };
    }
    passed.push({ file, index, time: performance.now() - start, reached: globalThis.reached });
  }
  return { passed };
}

process.once("message", async ({ tests }) => process.send(await main(tests), () => process.disconnect()));
