import { simulate } from "@polylaw/controller";
import { solve } from "@polylaw/mpc";
import { expect, test } from "vitest";
import { expectNear } from "../../../test-support/near.js";

const MASS = {
  model: {
    A: [
      [1, 0.5],
      [0, 1],
    ],
    B: [[0.125], [0.5]],
  },
  names: { x: ["position", "speed"] },
  cost: { Q: 1, R: 1 },
  horizon: 2,
  domain: { min: -5, max: 5 },
};

async function warningsOf(problem) {
  const warnings = [];
  await solve(problem, { onWarning: (warning) => warnings.push(warning) });
  return warnings;
}

test("the gain of a random walk that is read directly is the golden ratio's inverse", async () => {
  const { observer } = await solve({ ...MASS, names: undefined, model: { A: [[1]], B: [[1]] }, sensors: {} });
  expectNear([observer.M, observer.L], Array(2).fill((Math.sqrt(5) - 1) / 2));
});

test("a mode that no sensor sees is named", () =>
  expect(solve({ ...MASS, sensors: { C: [[0, 1]] } })).rejects.toThrow("eigenvalue is 1, which lies in position"));

test("a hard constraint is warned of only if it is on a signal that is not read", async () => {
  const under = (x) => warningsOf({ ...MASS, sensors: { C: [[1, 0]] }, constraints: { x } });
  expect(await under({ max: [4, 4] })).toEqual([expect.stringContaining("constraints on speed act on an estimate")]);
  expect([await under({ max: [4, null] }), await under({ max: [4, 4], soft: 10 })]).toEqual([[], []]);
});

test("with more sensors than inputs, a tracked output that is read has no offset under a load", async () => {
  const controller = await solve({
    model: {
      A: [
        [0.7, 0.1],
        [0, 0.6],
      ],
      B: [[0], [1]],
    },
    tracking: { outputs: [1] },
    sensors: {},
    offsetFree: true,
    cost: { Q: 1, R: 1 },
    horizon: { prediction: 15, control: 1 },
    domain: { min: -5, max: 5 },
  });
  const { outputs } = simulate(controller, { reference: [0.5], disturbance: [0.02, -0.05], steps: 300 });
  expectNear(outputs.at(-1)[0], 0.5, 1e-8);
});

test("a disturbance within a delay does not take the plant past a hard constraint", async () => {
  const controller = await solve({
    model: { A: [[0.9]], B: [[0.1]], delay: 3 },
    disturbance: { min: -0.02, max: 0.02 },
    cost: { Q: 1, R: 1 },
    horizon: 6,
    constraints: { u: { min: -1, max: 1 }, x: { min: -2, max: 0.1 } },
  });
  const { states, violations, leftDomain } = simulate(controller, { disturbance: [0.02] });
  expect([violations, leftDomain]).toEqual([[], false]);
  expectNear(states.at(-1), [0.1], 1e-9);
});

test("a constant gain behind a delay is at its reference as soon as the delay allows", async () => {
  const controller = await solve({
    model: { numerator: [2], denominator: [1], delay: 3, time: "discrete" },
    tracking: true,
    cost: { Q: 1, R: 0 },
    horizon: { prediction: 5, control: 1 },
    constraints: { u: { min: 0, max: 5 } },
    domain: { reference: { min: 0, max: 10 } },
  });
  expectNear(simulate(controller, { reference: [4], steps: 5 }).outputs, [0, 0, 0, 4, 4, 4]);
});
