import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluatedProblem } from "../src/evaluated.js";
import { inNumbers, resolveProblem, resolveSystem } from "../src/internal.js";
import { mpcSchema } from "../src/schema.js";

const problem = (a, q, most, horizon) => ({
  model: { A: [[a]], B: [[1]] },
  cost: { Q: [q], R: 1, P: "zero" },
  horizon,
  constraints: { u: { min: [null], max: most } },
  domain: { min: -1, max: 1 },
});

test("constants in any order give what their numbers do", () => {
  const order = fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 });
  fc.assert(
    fc.property(fc.double({ min: 0.01, max: 100, noNaN: true }), order, (R, places) => {
      const entries = Object.entries({ R, C: "2*R", tau: "R*C", N: 3 });
      const constants = Object.fromEntries(places.map((k) => entries[k]));
      expect(resolveProblem({ constants, ...problem("-1/tau", "C^2", "R", "N") })).toMatchObject(
        resolveProblem(problem(-1 / (R * (2 * R)), (2 * R) ** 2, R, 3)),
      );
    }),
    { numRuns: 20 },
  );
});

test("constants become numbers, and texts stay texts", () => {
  const texts = {
    model: { states: ["k"], rate: ["-k"], outputs: ["k"] },
    tracking: { outputs: ["k", 1] },
    names: { x: ["k"] },
  };
  expect(evaluatedProblem(mpcSchema, { ...texts, constants: { k: "pi/2", pi: 3 }, setpoint: ["k", null] })).toEqual({
    ...texts,
    constants: { k: 1.5, pi: 3 },
    setpoint: [1.5, null],
  });
});

test("programs and systems take them", () => {
  const mplp = { f: ["c"], G: [["-c"]], S: [[1]] };
  expect(resolveProblem({ constants: { c: 2 }, mplp, domain: { min: 0, max: "c" } })).toMatchObject({
    mplp: { f: [2], G: [[-2]] },
  });
  const file = { system: { constants: { a: "b/4", b: 2 }, A: [["a"]] }, domain: { max: "b" } };
  expect(inNumbers(file)).toEqual({ system: { A: [[0.5]] }, domain: { max: 2 } });
  expect(resolveSystem(file)).toEqual(resolveSystem(inNumbers(file)));
  expect(
    resolveSystem({ system: { constants: file.system.constants, states: ["x"], next: ["a*x"] } }).modes[0].A,
  ).toEqual([[0.5]]);
});

test.each([
  [{ a: "a + 1" }, 1, "constants.a: is defined by itself"],
  [{ z: "a", a: "b", b: "c", c: "a" }, 1, "constants.a: is defined by itself, through b, c"],
  [{ a: "1/0" }, 1, "not a finite number"],
  [{ a: "gian", gain: 1 }, 1, "did you mean gain?"],
  [{ gain: 1 }, "gian", 'entry 1: "gian" is not a known constant; did you mean gain?'],
  [{ a: 1 }, "2*b", "b is not a known name"],
  [{ a: [1] }, 1, "constants.a: must be a finite number or a formula"],
  [{ Inf: 1 }, 1, "constants.Inf: must be a name"],
  [{ zero: 1 }, 1, "cost.P: zero is both a constant and a word"],
  [3, 1, "constants: must be a group"],
])("%j with %j is refused", (constants, a, message) =>
  expect(() => resolveProblem({ constants, ...problem(a, 1, 1, 2) })).toThrow(message),
);
