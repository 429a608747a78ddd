import { simulateStep } from "@polylaw/reduce";
import { expect, test } from "vitest";
import { expectNear } from "../../../test-support/near.js";
import { integrator } from "../../../test-support/problems.js";
import { explicit } from "./support.js";

// u = -x / 2, within [-1, 2].
const controller = await explicit({ ...integrator, model: { ...integrator.model, sampleTime: 0.1 } });
const responseOf = async (options) => (await simulateStep(controller, options)).metrics.responses[0];

test("the figures of a loop that halves its state", async () => {
  // Between samples: 10% at 0.2, and 90% at 3.4. 2% is first held at step 6.
  const { riseTime, settlingTime, overshoot, steadyError } = await responseOf({ from: [1] });
  expectNear([riseTime, settlingTime, overshoot, steadyError], [0.32, 0.6, 0, 0]);
});

test("a plant with three times the gain overshoots by half", async () => {
  expectNear((await responseOf({ from: [1], plant: { model: { A: [[1]], B: [[3]] } } })).overshoot, 0.5);
});

test("a load leaves a steady error, and no step", async () => {
  expect(await responseOf({ load: [0.25] })).toMatchObject({ riseTime: null, settlingTime: null, overshoot: null });
  expectNear((await responseOf({ load: [0.25] })).steadyError, 0.5);
});

test("the time at a constraint, and the steps of the fallback", async () => {
  const { metrics, fallback } = await simulateStep(controller, { from: [12.5] });
  expectNear(metrics.timeAtConstraint.u, 1.1);
  expect([fallback, metrics.worstViolation]).toEqual([[0, 1, 2], null]);
});

test("the worst violation", async () => {
  const bounded = await explicit({ ...integrator, constraints: { ...integrator.constraints, x: { min: -3, max: 3 } } });
  const { metrics } = await simulateStep(bounded, { load: [[0], [7], [0]] });
  expect(metrics.worstViolation).toEqual({ step: 2, limit: "x", excess: 4, soft: false });
});

test("noise has its deviation, and follows its seed", async () => {
  const [first, again, other] = await Promise.all(
    [1, 1, 2].map((seed) => simulateStep(controller, { noise: 0.1, seed, steps: 4000 })),
  );
  const noise = first.inputs.map(([u], k) => -2 * u - first.states[k][0]);
  expectNear(Math.hypot(...noise) / Math.sqrt(noise.length), 0.1, 0.004);
  expect(again.inputs).toEqual(first.inputs);
  expect(other.inputs).not.toEqual(first.inputs);
});

test("a plant by formulas runs its formulas, and one that diverges ends the run", async () => {
  const plant = (next) => ({ model: { states: ["x"], inputs: ["u"], next: [next] } });
  expectNear((await simulateStep(controller, { from: [2], steps: 1, plant: plant("x^2 + u") })).states[1], [3]);
  expect((await simulateStep(controller, { from: [2], steps: 400, plant: plant("10*x + u") })).leftDomain).toBe(true);
});

test.each([
  [{ noise: [1, 1] }, /^noise/],
  [{ noise: -1 }, /^noise/],
  [{ seed: 3 }, /^seed/],
  [{ load: [1, 2] }, /^load/],
  [{ precision: "f16" }, /^precision/],
  [{ plant: { model: { A: [[1]], B: [[1, 1]] } } }, /^plant.model: has 1 state, 2 inputs.*has 1 state, 1 input/],
])("%j is refused", (options, message) => expect(simulateStep(controller, options)).rejects.toThrow(message));
