// Ball arithmetic against exact rationals.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { grid, list } from "../../../test-support/arbitraries.js";
import { combine, exact, identity, isZero, isZeroAt, lowerBound, upperBound, zeros } from "../src/logic/ball.js";
import { quadraticLowerBound } from "../src/logic/quadratics.js";
import { dot, encloses, isAtMost, minus, product, sum } from "./support/rationals.js";

const between = (min, max) =>
  fc
    .noBias(fc.tuple(fc.integer({ min: -(2 ** 26), max: 2 ** 26 }), fc.integer({ min, max })))
    .map(([digits, exponent]) => (digits / 67108859) * 2 ** exponent);
const NUMBERS = [
  ["of like size", between(-2, 2)],
  ["of unlike size", between(-80, 80)],
  ["whose products underflow", between(-560, -440)],
  ["that are subnormal", fc.oneof(between(-1074, -1010), between(-4, 60))],
  ["that cancel", fc.constantFrom(0, 1, -1, 1 + 2 ** -52, -1 + 2 ** -53, 2 ** 53, -(2 ** 53), 0.1, -0.1, 1 / 3)],
];

/** A row of balls, and exact values at their ends. */
const ballsOf = (length, number) =>
  fc
    .tuple(
      list(length, number),
      list(length, number),
      fc.constantFrom(0, 2 ** -40, 1),
      list(length, fc.constantFrom(-1, 1)),
    )
    .map(([mid, sizes, share, sides]) => {
      const radius = sizes.map((size) => share * Math.abs(size));
      return { mid, radius, values: mid.map((entry, j) => sum(entry, sides[j] * radius[j])) };
    });
const boxOf = (number) =>
  list(2, list(2, number)).map((ends) => ({
    min: ends.map((own) => Math.min(...own)),
    max: ends.map((own) => Math.max(...own)),
  }));
const pointsOf = ({ min, max }, shares) =>
  shares.flatMap((first) =>
    shares.map((second) => [...[first, second].map((t, j) => sum(min[j], product(t, minus(max[j], min[j])))), 1]),
  );

describe.each(NUMBERS)("with numbers %s", (_, number) => {
  test("a combination encloses the exact one", () =>
    fc.assert(
      fc.property(ballsOf(4, number), list(4, ballsOf(2, number)), (weights, rows) => {
        const columns = [0, 1].map((j) => rows.map(({ values }) => values[j]));
        const wanted = columns.map((column) => dot(weights.values, column));
        expect(encloses(combine(weights, rows), wanted)).toBe(true);
      }),
    ));

  test("a row's bounds hold at each corner of a box", () =>
    fc.assert(
      fc.property(ballsOf(3, number), boxOf(number), (row, box) => {
        const [low, high] = [lowerBound(row, box), upperBound(row, box)];
        const values = pointsOf(box, [0, 1]).map((point) => dot(row.values, point));
        expect(values.every((value) => isAtMost(low, value) && isAtMost(value, high))).toBe(true);
      }),
    ));

  test("a quadratic's bound holds at the corners and the middles of a box", () =>
    fc.assert(
      fc.property(list(3, ballsOf(3, number)), boxOf(number), (M, box) => {
        const low = quadraticLowerBound(M, box);
        const at = (point) => sum(...M.map(({ values }, i) => product(point[i], dot(values, point))));
        expect(pointsOf(box, [0, 0.5, 1]).every((point) => isAtMost(low, at(point)))).toBe(true);
      }),
    ));
});

test("where nothing rounds, there is no radius, and a bound is attained", () =>
  fc.assert(
    fc.property(list(3, grid(8, 4)), boxOf(grid(8, 4)), (mid, box) => {
      const { mid: twice, radius } = combine(exact([3, -1]), [exact(mid), exact(mid)]);
      expect([twice, radius]).toEqual([mid.map((entry) => 2 * entry + 0), [0, 0, 0]]);
      const values = [box.min, box.max].flatMap(([x]) =>
        [box.min, box.max].map(([, y]) => mid[0] * x + mid[1] * y + mid[2]),
      );
      expect(lowerBound(exact(mid), box) + 0).toBe(Math.min(...values) + 0);
    }),
  ));

test("a bound on a quadratic takes a square as not negative, and a product at its worst", () => {
  const box = { min: [-1, -1], max: [1, 1] };
  const bound = (...rows) => quadraticLowerBound(rows.map(exact), box);
  expect(bound([1, 0, 0], [0, 2, 0], [0, 0, 3])).toBe(3);
  expect(bound([0, 1, 0], [1, 0, 0], [0, 0, 3])).toBeCloseTo(1, 6);
  expect(bound([-1, 0, 0], [0, 0, 0], [0, 1, 3])).toBeCloseTo(1, 6);
});

test("what cancels or underflows to zero is not taken for zero", () => {
  const cancelled = combine(exact([1, 1, -1]), [exact([1]), exact([2 ** -60]), exact([1])]);
  const underflowed = combine(exact([2 ** -600]), [exact([2 ** -600])]);
  const blurred = combine({ mid: [1], radius: [2 ** -600] }, [{ mid: [0], radius: [2 ** -600] }]);
  for (const row of [cancelled, underflowed, blurred]) expect([row.mid, isZero(row)]).toEqual([[0], false]);
  expect([isZero(exact([0, -0])), isZeroAt(exact([1, 0])), isZeroAt(exact([1, 0]), 0)]).toEqual([true, true, false]);
});

test("an overflow gives no finite bound that is wrong", () =>
  fc.assert(
    fc.property(ballsOf(3, between(490, 530)), list(3, ballsOf(1, between(490, 530))), (weights, rows) => {
      const row = combine(weights, rows);
      const wanted = sum(...rows.map(({ values }, i) => product(weights.values[i], values[0])));
      const low = lowerBound(row, { min: [], max: [] });
      expect(Number.isNaN(low) || low === -Infinity || isAtMost(low, wanted)).toBe(true);
    }),
  ));

test.each([
  ["a product", [1e200, 0], 1e200],
  ["a sum", [1e300, 1.7e308], 1e8],
  ["an endless box", [1, 0], Infinity],
])("%s that overflows shows nothing positive", (_, mid, at) =>
  expect(lowerBound(exact(mid), { min: [at], max: [at] })).toBeNaN(),
);

test("zeros and identities have their sizes", () =>
  expect([zeros(0), zeros(2), identity(2).map(({ mid }) => mid.join())]).toEqual([[], [0, 0], ["1,0", "0,1"]]));

test("an exact product has a radius only below 2^-900", () => {
  const radiusOf = (factor) => combine(exact([2 ** -450]), [exact([factor])]).radius[0];
  expect(radiusOf(2 ** -450)).toBe(0);
  expect(radiusOf(2 ** -451)).toBeGreaterThan(0);
});
