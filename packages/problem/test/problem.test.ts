import { readdirSync, readFileSync } from "node:fs";
import { parseProblem } from "@polylaw/formats";
import { resolveProblem, sizesOf } from "@polylaw/problem/internal";
import { expect, test } from "vitest";
import { doubleIntegrator, integrator } from "../../../test-support/problems.js";
import { expectRefusal } from "../../../test-support/refusal.js";

const program = { mpqp: { H: [[1]], F: [[1, 0]], G: [[1]], w: [1] }, domain: { min: -1, max: 1 } };

function changed(problem, path, value) {
  const copy = structuredClone(problem);
  const keys = path.split(".");
  keys.slice(0, -1).reduce((group, key) => group[key], copy)[keys.at(-1)] = value;
  return copy;
}

test("defaults are filled in, and resolving again changes nothing", () => {
  const resolved = resolveProblem(changed(doubleIntegrator, "constraints.x", { min: [-3, null], max: 4, soft: 9 }));
  const limits = {
    A: [
      [1, 0],
      [0, 1],
      [-1, 0],
    ],
    b: [4, 4, 3],
  };
  expect(resolved).toMatchObject({
    model: {
      C: [
        [1, 0],
        [0, 1],
      ],
      time: "discrete",
    },
    cost: {
      norm: 2,
      Q: [
        [1, 0],
        [0, 1],
      ],
      R: [[10]],
      P: "riccati",
    },
    horizon: { prediction: 10, control: 10, constraints: 10 },
    constraints: { x: { ...limits, soft: 9 } },
    domain: limits,
  });
  expect(resolveProblem(resolved)).toEqual(resolved);
  expect(resolveProblem(resolveProblem(program))).toEqual(resolveProblem(program));
});

test("a resolved problem shares no array with the stated one", () => {
  const stated = structuredClone(doubleIntegrator);
  const resolved = resolveProblem(stated);
  stated.model.A[0][0] = 7;
  expect(resolved.model.A[0][0]).toBe(1);
});

test.each([
  ["model.A", [[1, 0], [1]], "model.A: rows differ in length"],
  [
    "model.A",
    [
      [1, 0, 0],
      [0, 1, 0],
    ],
    "model.A: has 3 columns, but needs 2",
  ],
  [
    "model.A",
    [
      [1, NaN],
      [0, 1],
    ],
    "model.A, row 1, entry 2: must be a finite number, not NaN",
  ],
  ["model.A", [], "model.A: is empty"],
  ["model.A", Array(101).fill([1]), "model.A: gives 101 states, past the limit of 100"],
  ["model.B", [[1]], "model.B: has 1 row, but needs 2"],
  ["model.B", undefined, "model.B: is missing"],
  ["model.C", [[1]], "model.C: has 1 column, but needs 2"],
  ["model.time", "continuous", "model.sampleTime: is missing"],
  ["model.sampleTime", 0, "model.sampleTime: must be above 0"],
  ["horizn", 3, "horizn: is not a known key; did you mean horizon?"],
  ["constraints.u.maximum", 3, "constraints.u.maximum: is not a known key; did you mean max?"],
  ["constraints.u.soft", 3, "constraints.u.soft: is not a known key"],
  [
    "cost.Q",
    [
      [1, 2],
      [2, 1],
    ],
    "cost.Q: is not positive semidefinite",
  ],
  ["cost.Q", [1e12, -1e-12], "cost.Q: is not positive semidefinite"],
  [
    "cost.Q",
    [
      [1, 1],
      [0, 1],
    ],
    "cost.Q: is not symmetric",
  ],
  ["cost.Q", "one", 'cost.Q: must be a number, a list or a matrix, not "one"'],
  ["cost.P", -1, "cost.P: is not positive semidefinite"],
  ["cost.R", -1, "cost.R: is not positive semidefinite"],
  ["cost.R", [1, 1], "cost.R: has 2 entries, but needs 1"],
  ["horizon", 2.5, "horizon: must be a whole number"],
  ["horizon", 1e9, "horizon: must be a whole number from 1 to 1000"],
  ["horizon", { prediction: 2, control: 3 }, "horizon.control: is 3, above the prediction horizon"],
  ["constraints.u.min", 3, "constraints.u: the minimum 3 is above the maximum 2"],
  ["constraints.u.max", NaN, "constraints.u.max: must be a number"],
  ["constraints.x", { A: [[1, 0]] }, "constraints.x.b: is missing"],
  ["constraints.terminal", "invarient", "constraints.terminal: must be none, origin, invariant or a set"],
  ["domain", { min: [1, 2, 3] }, "domain.min: has 3 entries, but needs 2"],
  [
    "horizon",
    { prediction: 5, control: 2, blocks: [1, 2] },
    "horizon.blocks: add up to 3, and the control horizon is 2",
  ],
  ["cost.S", [[9], [0]], "cost.S: is too large for Q and R"],
  ["disturbance", { max: 1 }, "disturbance: must be a bounded set"],
  ["disturbance", { E: [[1], [0]], min: [0, 0] }, "disturbance.min: has 2 entries, but needs 1"],
  ["domain", { reference: { max: 1 } }, "domain.reference: is not a part of this law's parameter"],
  ["mpqp.binary", [1], "mpqp.binary: must list different indices from 0 to 0"],
  ["mpqp.H", [[-1]], "mpqp.H: is not positive semidefinite"],
  ["mpqp.S", [[1]], "mpqp.S: has 1 column, but needs 2"],
  ["mpqp.w", [], "mpqp.w: has 0 entries, but needs 1"],
])("bad %s, case %#", (path, value, message) => {
  const resolve = () => resolveProblem(changed(path.startsWith("mpqp") ? program : doubleIntegrator, path, value));
  expectRefusal(resolve, message);
});

test.each([null, 3, "text", []])("%j is not a problem", (value) => {
  expect(() => resolveProblem(value)).toThrow("the top level: must be a group of keys");
});

const modes = { modes: [{ A: [[1]], B: [[1]], region: {} }] };
const weights = { Q: 1, R: 1 };

test.each([
  [{ cost: { ...weights, norm: "inf", P: "riccati" } }, "cost.P: riccati does not go with norm: inf"],
  [{ cost: { ...weights, P: "lyapunov" }, tracking: true }, "cost.P: lyapunov does not go with tracking"],
  [{ cost: weights, model: modes }, "cost.P: the default, riccati, does not go with a plant with modes"],
  [{ cost: { ...weights, norm: 1, S: [[0]] } }, "cost.S: a cross term does not go with norm: 1"],
  [
    { cost: { ...weights, norm: 1 }, constraints: { x: { soft: 1 } } },
    "constraints.x.soft: a squared slack does not go with norm: 1",
  ],
  [{ constraints: { y: { softLinear: 1 } } }, "constraints.y.softLinear: a linear slack does not go with norm: 2"],
  [{ horizon: "infinite" }, "horizon: infinite does not go with a terminal cost of your own"],
  [
    { tracking: true, constraints: { terminal: "invariant" } },
    "constraints.terminal: invariant does not go with tracking",
  ],
  [{ constraints: { u: { max: "parameter" }, terminal: "invariant" } }, "does not go with a bound that is a parameter"],
  [{ model: modes, disturbance: { min: 0, max: 1 } }, "disturbance: it does not go with a plant with modes"],
  [{ timeVarying: true, horizon: { prediction: 2, blocks: [2] } }, "timeVarying does not go with horizon.blocks"],
  [{ model: { ...modes, A: [[1]] } }, "model.A: does not go with modes"],
  [{ offsetFree: true }, "offsetFree: needs tracking"],
  [{ tracking: { preview: 5 } }, "tracking.preview: is 5, and reaches past the prediction horizon"],
])("a combination that makes no sense, case %#", (changes, message) => {
  expect(() => resolveProblem({ ...integrator, ...changes })).toThrow(message);
});

test("a linear program's cost cannot depend on the parameter", () => {
  expect(() => resolveProblem({ mplp: { f: [1], F: [[1]] } })).toThrow("mplp.F: is not supported");
});

test("a domain by parts repeats for each sample, and the other parts keep to their constraints", () => {
  const constraints = { x: { max: 7 }, u: { min: "parameter", max: 2 } };
  const resolved = resolveProblem({
    ...integrator,
    tracking: { preview: 2 },
    constraints,
    domain: { reference: { max: 3 }, bounds: { max: 0 } },
  });
  expect(sizesOf(resolved)).toEqual({ parameters: 5, inputs: 1 });
  expect([resolved.domain.A.map((row) => row.indexOf(1)), resolved.domain.b]).toEqual([
    [0, 1, 2, 3, 4],
    [7, 2, 3, 3, 0],
  ]);
});

test.each(readdirSync("examples").filter((name) => name.endsWith(".yaml")))(
  "%s resolves to itself, through JSON",
  (name) => {
    const stored = JSON.stringify(resolveProblem(parseProblem(readFileSync(`examples/${name}`, "utf8"))));
    expect(JSON.stringify(resolveProblem(JSON.parse(stored)))).toBe(stored);
  },
);
