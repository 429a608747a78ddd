import { resolveProblem } from "@polylaw/problem";
import { labelsOf, normalFormOf } from "@polylaw/problem/internal";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { grid } from "../../../test-support/arbitraries.js";
import { expectNear } from "../../../test-support/near.js";
import { expectRefusal } from "../../../test-support/refusal.js";

const LAG = { A: [[0.9]], B: [[0.1]] };
const MASS = {
  A: [
    [1, 0.5],
    [0, 1],
  ],
  B: [[0.125], [0.5]],
};
const TANK = { states: ["h"], inputs: ["q"], rate: ["q - 0.4*sqrt(h)"], sampleTime: 0.5 };
const MODES = [
  { A: [[0.8]], B: [[1]], region: { max: 1 } },
  { A: [[0.5]], B: [[1]], f: [0.3], region: { min: 1 } },
];
const problemOf = (model, more = {}) => ({
  model,
  cost: { Q: 1, R: 1, P: 1 },
  horizon: 6,
  constraints: { u: { min: -1, max: 1 } },
  ...more,
});
const resolved = (model, more) => resolveProblem(problemOf(model, more));

describe("a set point", () => {
  test("of a tank has the flow and the slope of the closed form", () => {
    fc.assert(
      fc.property(grid(3, 100), (offset) => {
        const level = 3.01 + offset;
        const { operatingPoint, A, f } = resolved(TANK, { setpoint: [level] }).model;
        expectNear([operatingPoint.u, A], [0.4 * Math.sqrt(level), -0.2 / Math.sqrt(level)], 1e-12);
        expect(f).toBeUndefined();
      }),
    );
  });

  test("takes the least input that holds it, within the constraints", () => {
    const inputsFor = (max) =>
      resolved({ A: [[0.9]], B: [[0.1, 0.2]] }, { setpoint: [1], constraints: { u: { max } } }).model.operatingPoint.u;
    expectNear([inputsFor([9, 9]), inputsFor([9, 0.25])], [0.2, 0.4, 0.5, 0.25]);
  });

  test("of a plant with modes is in the mode that holds it", () => {
    const { modes, operatingPoint } = resolved({ modes: MODES }, { setpoint: [2] }).model;
    expectNear([operatingPoint.u, modes[0].f], [0.7, 0.3]);
    expect(modes[1].f).toEqual([0]);
  });

  test("of an unstable reactor is found with no guess", () => {
    const reaction = "7.2e10*exp(-8750/T)*c";
    const rate = [`1 - c - ${reaction}`, `350 - T + 209.2*${reaction} + 2.092*(cooling - T)`];
    const model = { states: ["c", "T"], inputs: ["cooling"], rate, outputs: ["T"], sampleTime: 0.05 };
    const k = 7.2e10 * Math.exp(-25);
    const { x, u } = resolved(model, { setpoint: [350], constraints: {} }).model.operatingPoint;
    expectNear([x, u], [1 / (1 + k), 350, 350 - (209.2 * k) / (1 + k) / 2.092]);
  });

  test.each([
    [LAG, [3], "the nearest that one holds is [1], with the input [1]"],
    [MASS, [3, 1], "the nearest that one holds is [3, 0]"],
    [TANK, [9], "the nearest that one holds is [6.25], with the input [1]"],
    [
      { ...TANK, rate: ["q - 9.81*sin(h)"] },
      [1],
      `the nearest that one holds is [${Math.asin(1 / 9.81).toPrecision(6)}]`,
    ],
  ])("that cannot be held is refused, with the nearest that can", (model, setpoint, message) =>
    expectRefusal(() => resolved(model, { setpoint }), message),
  );
});

test("formulas keep the drift of a point that is not steady, and solve for a part that is left out", () => {
  expectNear(resolved({ ...TANK, operatingPoint: { x: [4], u: [1] } }).model.f, [0.2]);
  expectNear(resolved({ ...TANK, operatingPoint: { u: [0.8] } }).model.operatingPoint.x, [4]);
});

test("a fraction of a sample splits the input's effect as the step response does", () => {
  const { modes } = normalFormOf(resolved({ A: [[-1]], B: [[1]], time: "continuous", sampleTime: 1, delay: 2.25 }));
  // Over [x, previous u, 1, u].
  expectNear(modes[0].next[0], [Math.exp(-1), Math.exp(-0.75) - Math.exp(-1), 0, 1 - Math.exp(-0.75)]);
});

test("only what the inputs' delays do not share is in the parameter", () => {
  const namesFor = (delay) =>
    labelsOf(resolved({ A: [[0.9]], B: [[1, 1]], delay }, { horizon: 400 })).parameters.map(({ name }) => name);
  expect(namesFor(300)).toEqual(["predicted x1"]);
  expect(namesFor([300, 303])).toEqual(["predicted x1", "previous u1", "previous u2", "u2 -2", "u2 -3"]);
});

test.each([
  [LAG, { setpoint: [0.5] }],
  [{ modes: MODES }, { setpoint: [2] }],
  [TANK, { setpoint: [1], constants: { unused: 2 }, tracking: { outputs: ["h"] } }],
  [
    { ...MASS, D: [[0], [1]], delay: 2 },
    { tracking: { outputs: [2] }, offsetFree: true, sensors: { C: [[1, 0]], Q: [1, 2] } },
  ],
  [MASS, { cost: { Q: 1, du: 2 } }],
  [{ numerator: [1, 1], denominator: [1, 2], time: "continuous", sampleTime: 1 }, {}],
])("a resolved problem resolves to the same text", (model, more) => {
  const text = JSON.stringify(resolved(model, more));
  expect(JSON.stringify(resolveProblem(JSON.parse(text)))).toBe(text);
});

test.each([
  [{ ...LAG, delay: 6 }, {}, "ends within the delay of 6 samples"],
  [{ ...LAG, delay: 1e9 }, {}, "past the limit of 999"],
  [{ ...LAG, delay: 1.5 }, {}, "must be a whole number"],
  [{ ...LAG, delay: -1 }, {}, "must not be negative"],
  [{ ...LAG, delay: [1, 1] }, {}, "model.delay"],
  [{ A: [[0.9]], B: [[1, 1]], delay: [0, 200] }, { horizon: 300 }, "model.delay: gives 202 parameters"],
  [{ ...MASS, D: [[1]] }, {}, "model.D"],
  [{ ...LAG, operatingPoint: { x: [1, 2] } }, {}, "model.operatingPoint.x"],
  [{ ...LAG, f: [1] }, { constraints: { terminal: "invariant" } }, "no steady state there"],
  [{ ...LAG, states: ["x"] }, {}, "only for a plant with rate or next"],
  [TANK, {}, "no finite value or derivative"],
  [{ ...TANK, A: [[-1]] }, { setpoint: [1] }, "unless it is their linearisation"],
  [{ ...TANK, time: "discrete" }, { setpoint: [1] }, "rate is in continuous time"],
  [{ ...TANK, operatingPoint: { x: [4], u: [0.8], y: [5] } }, {}, "is not what model.outputs give"],
  [TANK, { setpoint: [1], constants: { h: 1 } }, "also a constant"],
  [TANK, { setpoint: [1], tracking: { outputs: ["z"] } }, "must be one of h"],
  [MASS, { tracking: { outputs: [1, 1] } }, "twice"],
  [MASS, { setpoint: [1] }, "setpoint"],
  [MASS, { cost: { Q: 1, R: 1, u: 1 } }, "the same weight in regulation"],
  [MASS, { cost: { Q: 1 } }, "cost.R: is missing"],
  [MASS, { cost: { norm: 1, Q: 1, du: 1, P: "auto" } }, "does not go with norm: 1"],
  [MASS, { tracking: true, sensors: { R: 1 }, offsetFree: { R: 2 } }, "the same covariance"],
  [{ modes: MODES }, { sensors: {} }, "does not go with a plant with modes"],
])("%j with %j is refused", (model, more, message) => expectRefusal(() => resolved(model, more), message));
