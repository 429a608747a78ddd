import { evaluate, simulate } from "@polylaw/controller";
import { InfeasibleError } from "@polylaw/numerics";
import { expect, test } from "vitest";
import { expectNear } from "../../../test-support/near.js";
import { plan, solve } from "../src/index.js";
import { checkCase } from "./levels-support.js";

const lag = {
  model: { A: [[0.9]], B: [[0.5]] },
  cost: { Q: 1, R: 0.1 },
  horizon: 3,
  constraints: { u: { min: -1, max: 1 } },
  domain: { x: { min: -4, max: 4 } },
};

/** The same controller, with one input everywhere. */
const giving = (controller, g) => ({
  ...controller,
  law: { kind: "regions", regions: controller.law.regions.map((own) => ({ ...own, F: g.map(() => [0]), g })) },
});

test.each([1, 2, 3])("it is the online optimum of random problem %i", (seed) =>
  checkCase(seed, { precisions: [], points: 10, isDiscrete: false }),
);

test("a time-varying law's plans are the rest of its run", async () => {
  const controller = await solve({ ...lag, timeVarying: true });
  const run = simulate(controller, { from: [1.2] });
  const found = await plan(controller, { from: [1.2], step: 1 });
  expectNear([found.inputs, found.states], [run.inputs.slice(1), run.states.slice(1)]);
  await expect(plan(controller, { step: 3 })).rejects.toThrow("step: must be a whole number from 0 to 2, not 3");
});

test("within a delay, it follows the inputs that are on their way", async () => {
  const model = { A: [[-0.2]], B: [[1]], D: [[0.5]], time: "continuous", sampleTime: 1, delay: 2.5 };
  const controller = await solve({
    ...lag,
    model: { ...model, operatingPoint: { x: [1], u: [0.2], y: [7] } },
    horizon: 5,
  });
  const options = { from: [3], previous: [0.1] };
  const [run, found] = [simulate(controller, options), await plan(controller, { ...options, step: 1 })];
  expect([found.inputs.length, found.states.length, found.outputs.length]).toEqual([5, 6, 6]);
  expectNear([found.states.slice(0, 4), found.outputs.slice(0, 4)], [run.states.slice(1, 5), run.outputs.slice(1, 5)]);
});

test("with an observer, it starts at the estimate, and expects the offset", async () => {
  const domain = { ...lag.domain, reference: { min: -2, max: 2 }, offset: { min: -1, max: 1 } };
  const controller = await solve({ ...lag, tracking: true, offsetFree: true, horizon: 2, domain });
  const { outputs, inputs } = await plan(controller, { reference: [1], disturbance: [0.2], step: 100 });
  expectNear(
    [outputs.flat(), inputs.flat()],
    [
      [1, 1, 1],
      [-0.2, -0.2],
    ],
    1e-6,
  );
});

test("of several optima, it takes the law's", async () => {
  const twins = { ...lag, model: { A: [[0.9]], B: [[1, 1]] }, cost: { norm: 1, Q: 1, R: 0.1, P: 1 }, horizon: 2 };
  const controller = await solve(twins);
  for (const first of [
    [-0.9, 0],
    [-0.2, -0.7],
  ]) {
    const found = await plan(giving(controller, first), { from: [1] });
    expect(found).toMatchObject({ inputs: [first, expect.anything()], cost: expect.closeTo(1.09, 9) });
    expect(found).not.toHaveProperty("optimalCost");
  }
  expect((await solve({ ...twins, cost: { Q: 1, R: 0, P: 1 } })).nonUnique).toBe(true);
});

test("after an input that is not optimal, it is the best that is left, and says so", async () => {
  const controller = await solve({ ...lag, constraints: { ...lag.constraints, x: { max: 2 } } });
  const warnings = [];
  const found = await plan(giving(controller, [0.5]), { from: [1], onWarning: (line) => warnings.push(line) });
  expectNear([found.inputs[0], found.states[1]], [[0.5], [1.15]]);
  expectNear(found.optimalCost, evaluate(controller, [[1]])[0].value);
  expect(found.cost).toBeGreaterThan(found.optimalCost);
  expect(warnings).toEqual([expect.stringMatching(/the law's input is not optimal/)]);
  await expect(plan(giving(controller, [0.5]), { from: [2] })).rejects.toThrow(
    /no run that starts with the law's input/,
  );
  await expect(plan(controller, { from: [9] })).rejects.toThrow(InfeasibleError);
});
