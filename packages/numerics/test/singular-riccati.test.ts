import fc from "fast-check";
import { expect, test } from "vitest";
import { few, grid, matrix } from "../../../test-support/arbitraries.js";
import { expectNear } from "../../../test-support/near.js";
import {
  add,
  bestGain,
  closedLoop,
  costBefore,
  deltaOf,
  identity,
  isStable,
  largestEntry,
  multiply,
  solveRiccati,
  subtract,
  times,
  transpose,
  zeros,
} from "../src/index.js";

/** The cost |C x + D u|^2. */
function problemOf({ A, B, C, D }) {
  const [Ct, Dt] = [transpose(C), transpose(D)];
  return { A, B, Q: multiply(Ct, C), S: multiply(Ct, D), R: multiply(Dt, D) };
}

test("with R = 0, a zero inside the unit circle is cancelled, one outside is reflected, and one on it has no solution", () => {
  // The transfer function is (z - zero) / z^2.
  const solve = (zero) =>
    solveRiccati(
      problemOf({
        A: [
          [0, 1],
          [0, 0],
        ],
        B: [[0], [1]],
        C: [[-zero, 1]],
        D: [[0]],
      }),
    );
  expectNear(
    [solve(0.5).K, solve(0.5).P],
    [
      [[0, 0.5]],
      [
        [0.25, -0.5],
        [-0.5, 1],
      ],
    ],
  );
  expectNear(solve(2).K, [[0, 0.5]]);
  expect(solve(1)).toBeNull();
});

test("a singular R + B'PB gives the least of the best gains, and its weight", () => {
  const twins = { A: [[2]], B: [[1, 1]], Q: [[1]], R: zeros(2, 2) };
  const { K, weight } = bestGain(twins, [[3]]);
  expectNear(
    [K, weight],
    [
      [[-1], [-1]],
      [
        [3, 3],
        [3, 3],
      ],
    ],
  );
  expect(bestGain(twins, [[0]])).toEqual({ K: zeros(2, 1), weight: zeros(2, 2) });
  expect(() => bestGain({ ...twins, S: [[1, 0]] }, [[3]])).toThrow("not positive semidefinite");
});

test("a cost that cancels leaves no rounding to pass for a weight", () => {
  const problem = problemOf({ A: [[0.3]], B: [[0.7, 0.1]], C: [[0.1]], D: [[0.3, 0]] });
  const P = costBefore(problem, bestGain(problem, [[0]]).K, [[0]]);
  expect([P, bestGain(problem, P).weight[1]]).toEqual([[[0]], [0, 0]]);
});

test("a long backward sweep that cancels an unstable zero does not amplify its rounding", () => {
  const problem = problemOf({
    A: [
      [0.1, 0.9],
      [0.2, 0.3],
    ],
    B: [[0.1], [0.7]],
    C: [[-0.9, 0.3]],
    D: [[0]],
  });
  let P = problem.Q;
  for (let step = 0; step < 50; step++) P = costBefore(problem, bestGain(problem, P).K, P);
  expect(isStable(deltaOf({ A: closedLoop(problem, bestGain(problem, P).K) }))).toBe(false);
  expectNear(P, problem.Q, 1e-12);
});

const size = (most) => fc.noBias(fc.integer({ min: 1, max: most }));
const plants = fc.tuple(size(4), size(3), size(3)).chain(([n, m, p]) => {
  const entry = fc.oneof(fc.constant(0), grid(1, 10), grid(1, 10), grid(1, 10));
  const D = matrix(p, m - 1, entry).map((rows) => rows.map((row) => [...row, 0]));
  return fc.record({
    A: matrix(n, n, entry),
    B: matrix(n, m, entry),
    C: matrix(p, n, entry),
    D: fc.oneof(D, fc.constant(zeros(p, m))),
  });
});

test("under a singular R, the solution is the limit of those under definite weights", () =>
  fc.assert(
    fc.property(plants, (plant) => {
      const problem = problemOf(plant);
      const { A, Q, R } = problem;
      const near = (weight) =>
        solveRiccati({
          ...problem,
          Q: add(Q, times(identity(A.length), weight)),
          R: add(R, times(identity(R.length), weight)),
        });
      const [found, coarse, fine] = [solveRiccati(problem), near(1e-7), near(1e-9)];
      const isStableBy = (K, margin) => isStable(deltaOf({ A: times(closedLoop(problem, K), 1 + margin) }));
      if (!found) expect(fine && isStableBy(fine.K, 0.01)).toBeFalsy();
      if (!found) return;
      expect(isStableBy(found.K, 0)).toBe(true);
      const scale = 1 + largestEntry(found.P);
      const distance = (first, second) => largestEntry(subtract(first, second)) / scale;
      for (const K of [found.K, bestGain(problem, found.P).K])
        expect(distance(costBefore(problem, K, found.P), found.P)).toBeLessThan(1e-8);
      if (coarse && fine) expect(distance(found.P, fine.P)).toBeLessThan(distance(coarse.P, fine.P) + 1e-8);
    }),
    few(1),
  ));
