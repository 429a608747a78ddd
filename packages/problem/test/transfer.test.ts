import { solveLinear } from "@polylaw/numerics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { realised } from "../src/transfer.js";

const product = (a, b) =>
  Array.from({ length: a.length + b.length - 1 }, (_, k) => a.reduce((sum, own, i) => sum + own * (b[k - i] ?? 0), 0));
const withRoots = (roots, gain = 1) => roots.reduce((all, root) => product(all, [1, -root]), [gain]);
const at = (polynomial, s) => polynomial.reduce((sum, own) => sum * s + own, 0);

/** At a real point, which settles a rational function as well as an imaginary one does. */
function expectResponse(numerator, denominator, points) {
  const { A, B, C, D } = realised(numerator, denominator);
  for (const s of points) {
    const X = solveLinear(
      A.map((row, i) => row.map((entry, j) => (i === j ? s : 0) - entry)),
      B,
    );
    const wanted = numerator.map((row, i) => row.map((top, j) => at(top, s) / at(denominator[i][j], s)));
    for (const [i, row] of wanted.entries())
      for (const [j, value] of row.entries()) {
        const found = C[i].reduce((sum, entry, k) => sum + entry * X[k][j], D?.[i][j] ?? 0);
        const allowed = 1e-6 * Math.abs(value) + 1e-10 * Math.max(...row.map(Math.abs));
        expect(Math.abs(found - value)).toBeLessThanOrEqual(allowed);
      }
  }
  return A.length;
}

// biome-ignore format: matrices
test("one function is realised as by SciPy's tf2ss", () => {
  expect(realised([0, 2], [2, 6, 4])).toEqual({ A: [[-3, -2], [1, 0]], B: [[1], [0]], C: [[0, 1]] });
  expect(realised([1, 3, 3], [1, 2, 1])).toEqual({ A: [[-2, -1], [1, 0]], B: [[1], [0]], C: [[1, 2]], D: [[1]] });
});

// biome-ignore format: matrices
test("lags in rows have their outputs for states", () => {
  expect(realised([[[2], [4]], [[-1], [0]]], [[[4, 1], [4, 1]], [[8, 1], [1]]])).toEqual({
    A: [[-0.25, 0], [0, -0.125]], B: [[0.5, 1], [-0.125, 0]], C: [[1, 0], [0, 1]],
  });
});

// biome-ignore format: matrices
test.each([
  ["a shared integrator", [[[1], [2]]], [[[1, 1, 0], [1, 3, 0]]], 3],
  ["a shared double integrator", [[[1]], [[1, 5]]], [[[1, 0, 0]], [[1, 0.1, 0, 0]]], 3],
  ["a shared unstable pole", [[[1], [2]], [[3], [6]]], [[[1, -0.1], [1, -0.1]], [[1, -0.1], [1, -0.1]]], 1],
  ["a pole that is nearly of rank one", [[[1], [2]], [[3], [6.00001]]], [[[1, 1], [1, 1]], [[1, 1], [1, 1]]], 2],
  ["an integrator in z", [[[1], [1]]], [[[1, -1.9, 0.9], [1, -1.7, 0.7]]], 3],
  ["delays in z", [[[1], [1]], [[1], [0]]], [[[1, -0.5, 0, 0, 0], [1, 0, 0]], [[1, 0, 0], [1]]], 5],
  ["a gain and a zero", [[[5], [0]], [[1, 2], [1]]], [[[2], [1, 1]], [[1, 1], [1, 1]]], 1],
  ["a cancelled pole", [[[1, -1]]], [[[1, 1, -2]]], 1],
  ["a weak channel", [[[1e9], [0]], [[0], [1e-12]]], [[[1, 1], [1]], [[1], [1, 1]]], 2],
  ["a stiff plant", [[[1e6], [1e-3]]], [[withRoots([0, -1e-4, -1e3]), withRoots([0, -2e-4, -1e3])]], 4],
  ["close poles", [[[1], [1]]], [[[1, 1], [1, 1.000001]]], 2],
  ["a shared resonance", [[[1]], [[1, 0]]], [[[1, 0, 4]], [product([1, 0, 4], [3, 1])]], 3],
])("%s", (_, numerator, denominator, order) =>
  expect(expectResponse(numerator, denominator, [1e-5, 0.03, 2.5, 1e3])).toBe(order),
);

// biome-ignore format: matrices
test("one polynomial serves every entry", () => {
  expect(realised([[[1]], [[1, 0]]], [1, 3, 2]).A).toHaveLength(2);
  expect(realised([1], [[[1, 1], [1, 2]]]).B).toEqual([[1, 0], [0, 1]]);
});

test("a sum of modes of rank one has a state for each, at any scale", () => {
  const gains = fc
    .array(fc.integer({ min: -3, max: 3 }), { minLength: 3, maxLength: 3 })
    .filter((own) => own.some(Boolean));
  const mode = fc.record({ pole: fc.constantFrom(0, 0.3, -0.01, -0.1, -0.7, -1, -13, -200), b: gains, c: gains });
  const modes = fc.uniqueArray(mode, { minLength: 1, maxLength: 4, selector: ({ pole }) => pole });
  const scale = fc.integer({ min: -6, max: 6 }).map((power) => 10 ** power);
  fc.assert(
    fc.property(modes, scale, scale, scale, (all, rate, input, output) => {
      const entries = [1, output, 1].map((y, i) =>
        [input, 1, 1].map((u, j) => {
          const seen = all.filter(({ b, c }) => b[j] * c[i] !== 0);
          const roots = seen.map(({ pole }) => pole * rate);
          const terms = seen.map(({ b, c }, k) => withRoots(roots.toSpliced(k, 1), b[j] * c[i]));
          const top = (terms[0] ?? [0]).map((_, k) => u * y * terms.reduce((sum, own) => sum + own[k], 0));
          return [top, withRoots(roots)];
        }),
      );
      const [numerator, denominator] = [0, 1].map((k) => entries.map((row) => row.map((entry) => entry[k])));
      expect(
        expectResponse(
          numerator,
          denominator,
          [0.01, 1, 50].map((own) => own * Math.SQRT2 * rate),
        ),
      ).toBe(all.length);
    }),
    { numRuns: 25 },
  );
});

// biome-ignore format: matrices
test.each([
  [[1, 0, 0], [1, 1], "improper"],
  [[[[1], [1, 0, 0]]], [1, 1], "from input 2 to output 1, so the function is improper"],
  [[[[1], [1]], [[1]]], [1, 1], "model.numerator: rows differ in length"],
  [[[[1], [1]]], [[[1, 1]], [[1, 1]]], "is 2 by 1, and the numerator is 1 by 2"],
  [[[[1], []]], [1, 1], "is empty from input 2"],
  [[[[1], [1]]], [[[1, 1], [0]]], "must not be all zeros from input 2"],
  [[[[0]]], [1, 1], "model.numerator: must not be all zeros"],
  [[2, 2], [1, 1], "only a constant gain"],
  [[1], undefined, "model.denominator: is missing"],
  [[1], new Array(102).fill(1), "past the limit of 100"],
  [[1], [Array.from({ length: 4 }, (_, k) => new Array(100).fill(1).with(1, k))], "past the limit of 300"],
])("%j over %j is refused", (numerator, denominator, message) =>
  expect(() => realised(numerator, denominator)).toThrow(message),
);
