import { expect, test } from "vitest";
import { expectRefusal } from "../../../test-support/refusal.js";
import { canJump, canOverlap, clearOfLevels, inputBoundsOf, resolveProblem } from "../src/internal.js";

const stated = (u, rest = {}, B = [[1]]) => ({
  model: { A: [[0.9]], B },
  cost: { Q: 1, R: 1 },
  horizon: 3,
  ...rest,
  constraints: { u, ...rest.constraints },
});
const TWO = [[1, 2]];
const ON_OFF = { values: [0, 1] };

test("levels are sorted, bound their input, and resolve again to the same", () => {
  const problem = resolveProblem(stated({ values: [[2, "-1/2", 0], null], max: [null, 3] }, { tracking: true }, TWO));
  expect(problem.constraints.u.values).toEqual([[-0.5, 0, 2], null]);
  expect(inputBoundsOf(problem)).toMatchObject({ min: [-0.5, -Infinity], max: [2, 3] });
  expect(problem.domain.b).toEqual([3, 2, 0.5]);
  expect(resolveProblem(JSON.parse(JSON.stringify(problem)))).toEqual(problem);
  expect(resolveProblem(stated(ON_OFF, {}, TWO)).constraints.u.values).toEqual([ON_OFF.values, ON_OFF.values]);
  expect(resolveProblem(stated({ values: [null] }))).toEqual(resolveProblem(stated({})));
});

test("the fallback is the admissible choice of levels nearest the operating point", () => {
  const fallbackOf = (...given) => inputBoundsOf(resolveProblem(stated(...given))).fallback;
  expect(fallbackOf({ values: [-1, 0.25, 2] })).toEqual([0.25]);
  expect(fallbackOf({ values: [0, 0.3] }, { setpoint: [2] })).toEqual([0.3]);
  expect(fallbackOf({ ...ON_OFF, A: [[-1, -2]], b: [-2] }, {}, TWO)).toEqual([0, 1]);
  expect(fallbackOf({ values: [[0, 1], null], A: [[-2, -1]], b: [-2.5] }, {}, TWO)).toEqual([
    1,
    expect.closeTo(0.5, 12),
  ]);
});

test("a rate limit is widened, but never to another move", () => {
  const boundOf = (values, max) => {
    const { u, du } = resolveProblem(stated({ values }, { constraints: { du: { max } } })).constraints;
    return clearOfLevels(du, u).b[0];
  };
  expect(boundOf([0, 1, 2], 1)).toBeCloseTo(1.0002, 12);
  expect(boundOf([0, 1, 1.00002], 1)).toBeCloseTo(1.00001, 12);
  expect(boundOf([0.3, 0.4], 0.1)).toBeCloseTo(0.10001, 12);
});

test.each([
  [stated({}), false, false],
  [stated(ON_OFF), true, false],
  [stated(ON_OFF, { constraints: { x: { max: 1, soft: 1 } } }), true, true],
  [stated({ values: [[0, 1], null] }, {}, TWO), true, true],
  [stated({ values: [[0, 1], null] }, { cost: { norm: 1, Q: 1, R: 1 } }, TWO), true, false],
])("what can jump, and overlap: %#", (problem, ...wanted) => {
  expect([canJump, canOverlap].map((test) => test(resolveProblem(problem)))).toEqual(wanted);
});

test.each([
  [stated({ values: [1] }), /values: needs at least two levels/],
  [stated({ values: [1, 0, 1] }), /lists a level twice/],
  [stated({ values: [[0, 1]] }, {}, TWO), /has 1 list, and the plant has 2 inputs/],
  [stated({ values: [0, null] }), /constraints\.u\.values/],
  [stated({ values: [0, 2], max: 1 }), /the level 2 is outside the bounds of input 1/],
  [stated({ ...ON_OFF, A: [[1, 1]], b: [-1] }, {}, TWO), /no combination of the levels/],
  [stated({ ...ON_OFF, max: "parameter" }), /a bound on it that is a parameter/],
  [stated(ON_OFF, { constraints: { du: { max: "parameter" } } }), /a bound on its moves that is a parameter/],
  [stated(ON_OFF, { constraints: { terminal: "invariant" } }), /invariant does not go with inputs with levels/],
  [stated(ON_OFF, { constraints: { terminal: "origin" } }), /origin does not go with inputs that all have levels/],
  [stated(ON_OFF, { horizon: "infinite" }), /infinite does not go with inputs with levels/],
  [stated(ON_OFF, { timeVarying: true, horizon: { prediction: 3, control: 2 } }), /shorter horizon\.control/],
  [stated(ON_OFF, { horizon: 1000 }), /2\^1000 sequences of levels, past the limit of 4096; leave at most 12 moves/],
  [stated(ON_OFF, {}, [new Array(13).fill(1)]), /combine in 8192 ways/],
])("refusal %#", (problem, message) => expectRefusal(() => resolveProblem(problem), message));
