import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { grid, matrix } from "../../../test-support/arbitraries.js";
import { expectNear, expectSamePoints } from "../../../test-support/near.js";
import {
  closedLoop,
  deltaOf,
  eigenvalues,
  expm1,
  groupNearRows,
  identity,
  modulus,
  multiply,
  shiftOf,
  solveLyapunov,
  solveRiccati,
  spectralRadius,
  times,
} from "../src/internal.js";

const expm = (A) => shiftOf(expm1(A));

describe("the Riccati equation", () => {
  test("x+ = x + u with unit weights gives the golden ratio", () => {
    const golden = (1 + Math.sqrt(5)) / 2;
    const { P, K } = solveRiccati({ A: [[1]], B: [[1]], Q: [[1]], R: [[1]] });
    expectNear([P, K], [golden, 1 - golden], 1e-14);
  });

  // From https://github.com/QuantEcon/QuantEcon.py/issues/356
  test("a singular A with a cross term gives the stabilising solution", () => {
    const problem = {
      A: [
        [0.9486832980505138, 0],
        [0.2134537420613656, 0],
      ],
      B: [[0], [1.0540914992969064]],
      Q: [
        [2.89634, -4.0404],
        [-4.0404, 8.16243],
      ],
      R: [[8.16243]],
      S: [[4.0404], [-8.16243]],
    };
    const { P, K } = solveRiccati(problem);
    expectNear(P, [
      [15.946876781833087, -2.387484784313595],
      [-2.387484784313595, 0.8162283076040182],
    ]);
    expectNear(K, [[-0.20250283502418012, 0.9000018000026937]]);
    expectNear(spectralRadius(closedLoop(problem, K)), 0.9486842467347538);
  });

  test("an unstable mode that costs nothing is still stabilised, at its mirror image", () => {
    const { P, K } = solveRiccati({ A: [[2]], B: [[1]], Q: [[0]], R: [[1]] });
    expectNear([P, K], [3, -1.5]);
  });

  test("there is none for an unreachable unstable mode, or an unseen one on the unit circle", () => {
    expect(solveRiccati({ A: [[2]], B: [[0]], Q: [[1]], R: [[1]] })).toBeNull();
    expect(solveRiccati({ A: [[1]], B: [[1]], Q: [[0]], R: [[1]] })).toBeNull();
  });
});

test("the Lyapunov equation sums a geometric series, and needs a stable matrix", () => {
  expectNear(solveLyapunov(deltaOf({ A: [[0.999]] }), [[1]]), 1 / (1 - 0.999 ** 2));
  expect(solveLyapunov(deltaOf({ A: [[1]] }), [[1]])).toBeNull();
});

describe("the matrix exponential", () => {
  test("it turns an oscillator, in units that differ by 1e6", () => {
    const [c, s] = [Math.cos(10), Math.sin(10)];
    const [[a, b], [d, e]] = expm([
      [0, 1e7],
      [-1e-5, 0],
    ]);
    expectNear([a, b / 1e6, d * 1e6, e], [c, s, -s, c], 1e-13);
  });

  test("exp(A) exp(-A) is the identity", () => {
    fc.assert(
      fc.property(matrix(4, 4, grid(2, 9)), (A) => expectNear(multiply(expm(A), expm(times(A, -1))), identity(4))),
    );
  });
});

describe("eigenvalues", () => {
  test("a matrix on which the plain QR iteration cycles", () => {
    const found = eigenvalues([
      [0, -1, 0],
      [1, 0, 1],
      [0, -1, 0],
    ]).map(({ real, imaginary }) => [real, imaginary]);
    expectSamePoints(found, [
      [0, 0],
      [0, Math.SQRT2],
      [0, -Math.SQRT2],
    ]);
  });

  test("their powers add up to the traces of the matrix's powers", () => {
    fc.assert(
      fc.property(matrix(4, 4, grid(1, 2)), (A) => {
        const modes = eigenvalues(A);
        for (let k = 1, power = A; k <= 4; k++, power = multiply(power, A)) {
          const parts = modes.map((mode) => modulus(mode) ** k * Math.cos(k * Math.atan2(mode.imaginary, mode.real)));
          expectNear(
            parts.reduce((sum, part) => sum + part),
            power.reduce((sum, row, i) => sum + row[i], 0),
          );
        }
      }),
    );
  });
});

test("rows are grouped only within the tolerance", () => {
  const [a, b, c, d] = groupNearRows([1, 2, 2, 1, 1, 2 + 1e-12, 1, 2 + 1e-8], 2, 1e-10);
  expect([a === c, new Set([a, b, d]).size]).toEqual([true, 3]);
});
