// Inputs with levels. The system test has many more random problems.
import { checkController, evaluate, simulate, simulateLaw } from "@polylaw/controller";
import { reduce, toWasm } from "@polylaw/reduce";
import { load } from "@polylaw/runtime";
import fc from "fast-check";
import { expect, test } from "vitest";
import { rawCall } from "../../../test-support/raw-call.js";
import { expectRefusal } from "../../../test-support/refusal.js";
import { computeSet, plan, solve } from "../src/index.js";
import { checkCase } from "./levels-support.js";

const PRECISIONS = ["f64", "f32", "fixed"];
const lag = (u, rest = {}) => ({
  model: { A: [[0.9]], B: [[0.5]] },
  cost: { Q: 1, R: 0.1 },
  horizon: 2,
  domain: { x: { min: -4, max: 4 } },
  ...rest,
  constraints: { u, ...rest.constraints },
});

test("the module and the plan are the best of all sequences of levels", () =>
  fc.assert(
    fc.asyncProperty(fc.noShrink(fc.nat()), (seed) => checkCase(seed, { precisions: ["f64"], points: 5 })),
    { numRuns: 3 },
  ));

test.each(PRECISIONS)("in %s, each level has one stored value, which the fallback has too", async (precision) => {
  const levels = [0.1, 0.3, 0.7];
  const bytes = await toWasm(await solve(lag({ values: levels })), { precision });
  const law = await load(bytes);
  const seen = new Set(Array.from({ length: 80 }, (_, k) => law.evaluate([k / 10 - 4])[0]));
  expect([...seen].sort()).toEqual(levels.map((level) => expect.closeTo(level, 7)));
  const [outside, highest] = precision === "fixed" ? [2 ** 31 - 1, 2 ** 29] : [NaN, 3];
  expect(rawCall(bytes, [outside])).toEqual({ status: -1, u: rawCall(bytes, [highest]).u });
});

test("a rate limit of one level allows both neighbours of a level, in each precision", async () => {
  const controller = await solve(lag({ values: [-1, 0, 1] }, { constraints: { du: { min: -1, max: 1 } } }));
  for (const precision of PRECISIONS) {
    const law = await load(await toWasm(controller, { precision }));
    const inputsAt = (x) => [-1, 0, 0.5, 1].map((previous) => law.evaluate([x, previous])[0]);
    expect([inputsAt(3), inputsAt(-3)]).toEqual([
      [-1, -1, 0, 0],
      [0, 1, 1, 1],
    ]);
  }
});

test("under the default terminal cost, the last level holds after the control horizon", async () => {
  const controller = await solve(lag({ values: [-0.1, 0.2] }, { horizon: { prediction: 20, control: 2 } }));
  const { inputs } = await plan(controller, { from: [3] });
  expect(inputs).toEqual(new Array(20).fill([-0.1]));
  expect(controller.law.kind).toBe("regions");
});

test("an input off its levels is a violation in a run, and bad input in a file", async () => {
  const controller = await solve(lag({ values: [0, 1] }));
  expect(simulate(controller, { from: [-3] }).violations).toEqual([]);
  expect(simulateLaw(controller, () => [0.75], { steps: 1 }).violations).toEqual([
    { step: 0, limit: "u", excess: 0.25, soft: false },
  ]);
  const regions = controller.law.regions.with(0, { ...controller.law.regions[0], g: [0.5] });
  expectRefusal(() => checkController({ ...controller, law: { kind: "regions", regions } }), /not one of its levels/);
  expect(evaluate(controller, [[-3]])[0].u).toEqual([1]);
});

test("what needs continuous inputs says so", async () => {
  const problem = lag({ values: [-1, 0, 1] });
  for (const method of ["online", "fit", "interpolate", "clf-grid"])
    await expect(reduce(problem, { method })).rejects.toThrow(/needs continuous inputs/);
  await expect(computeSet("control-invariant", problem)).rejects.toThrow(/needs continuous inputs/);
  await expect(computeSet("closed-loop", problem, { level: 1 })).rejects.toThrow(/needs continuous inputs/);
});
