import { expect, test } from "vitest";
import { fakeClock } from "../../../test-support/clock.js";
import { doubleIntegrator } from "../../../test-support/problems.js";
import { buildFiles, FILE_NAMES } from "../src/internal.js";

const problem = { ...doubleIntegrator, horizon: 8 };

test("once time is up, the controller is written with no more long work", async () => {
  const [files, warnings] = [{}, []];
  const options = {
    form: "explicit",
    maxSeconds: 100,
    onWarning: (message) => warnings.push(message),
    onController: () => fakeClock(1000)(100_000),
  };
  const built = await buildFiles(problem, options, { write: async (own) => void Object.assign(files, own) });
  expect(Object.keys(files)).toEqual([...FILE_NAMES]);
  expect(built.prepared.facts.error.proven).toBe(false);
  expect(warnings).toContain("the error bound is only estimated, since time ran out");
});
