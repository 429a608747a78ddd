import fc from "fast-check";
import { expect, test } from "vitest";
import { grid, list } from "../../../test-support/arbitraries.js";
import { expectNear } from "../../../test-support/near.js";
import { combine, dot, minimax } from "../src/internal.js";

test("the best line to x^2 on [-1, 1] misses by a half", () => {
  const rows = [-1, -0.5, 0, 0.5, 1].flatMap((x) => [1, -1].map((sign) => [sign * x, sign, -sign * x * x]));
  const { value, point } = minimax(rows, 2);
  expectNear([value, point], [0.5, 0, 0.5]);
});

test("the point reaches the value, and the weights prove that none does better", () => {
  fc.assert(
    fc.property(list(9, list(4, grid(2, 3))), (rows) => {
      const { value, point, held, weights } = minimax(rows, 3);
      expect(Math.max(-1, ...rows.map((row) => dot([...point, 1], row)))).toBeCloseTo(value, 9);
      if (value < -1 + 1e-9) return;
      expect(Math.min(...weights)).toBeGreaterThan(-1e-12);
      expectNear(
        combine(
          weights,
          held.map((k) => [...rows[k], 1]),
        ),
        [0, 0, 0, value, 1],
      );
    }),
  );
});
