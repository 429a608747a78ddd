// Stands for vitest in the bundle of the tests, so that a run takes a fraction of a second.
import { format } from "node:util";

export { expect } from "real-vitest";

let tests = [];
const [suites, cleanups] = [[], []];
const withEach = (register) =>
  Object.assign(register, {
    each: (cases) => (name, body) => {
      for (const own of cases.map((each) => (Array.isArray(each) ? each : [each])))
        register(format(name, ...own.slice(0, name.split("%").length - 1)), () => body(...own));
    },
  });
export const describe = withEach((_, body) => suites.push(body));
export const test = withEach((name, body) => tests.push({ name, body }));
export const onTestFinished = (cleanup) => cleanups.push(cleanup);

/** The tests of a file, which `load` imports. */
export async function collect(load) {
  tests = [];
  await load();
  // A suite may wait for something before it names its tests.
  while (suites.length > 0) await suites.shift()();
  return tests;
}

export async function run({ body }) {
  try {
    await body();
  } finally {
    for (const cleanup of cleanups.splice(0)) cleanup();
  }
}
