import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { grid, list, matrix } from "../../../test-support/arbitraries.js";
import { dot } from "../../../test-support/arithmetic.js";
import { expectNear } from "../../../test-support/near.js";
import { referenceQp } from "../../../test-support/reference-qp.js";
import {
  buildRegions,
  enumerateCone,
  findFacets,
  fromTable,
  inscribeBall,
  KernelMemoryError,
  locatePoints,
  minimizeOnSimplices,
  toTable,
} from "../src/index.js";

const table = (rows) => toTable(rows, rows[0].length);
const unit = (row) => row.map((entry) => entry / Math.hypot(...row));
const eye = (size) => Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => +(i === j)));
const signedAxes = (size) => [...eye(size), ...eye(size).map((axis) => axis.map((entry) => -entry))];
const cubeCone = (size) => table(signedAxes(size).map((axis) => unit([1, ...axis])));

describe("LPs", () => {
  test("the ball in a 3-4-5 triangle has radius 1", () => {
    const { centre, radius } = inscribeBall(
      table([
        [-1, 0, 0],
        [0, -1, 0],
        [0.6, 0.8, 2.4],
      ]),
      10,
    );
    expectNear([centre, radius], [[1, 1], 1]);
  });

  test("half-spaces that miss each other give a negative radius", () => {
    expectNear(
      inscribeBall(
        table([
          [1, -1],
          [-1, -1],
        ]),
        10,
      ).radius,
      -1,
    );
  });

  test("repeated rows, and rows that only touch, are not facets", () => {
    const square = signedAxes(2).map((axis) => [...axis, 1]);
    const rows = [...square, ...square, [...unit([1, 1]), Math.SQRT2], [1, 0, 5]];
    const facets = findFacets(table(rows), [0, 0]);
    expect(facets.map((row) => (row < 8 ? row % 4 : row)).sort()).toEqual([0, 1, 2, 3]);
  });
});

describe("QPs on simplices", () => {
  test("they agree with quadprog on a shifted, stretched corner", () => {
    const cases = fc
      .integer({ min: 1, max: 6 })
      .chain((size) => fc.tuple(matrix(size, size, grid(1, 7)), list(size, grid(3, 7)), list(size, grid(1, 7))));
    fc.assert(
      fc.property(cases, ([root, f, corner]) => {
        const axes = eye(f.length);
        const H = root.map((row, i) => root.map((other, j) => dot(row, other) + 0.1 * axes[i][j]));
        const vertices = [...axes.map((axis) => axis.map((entry, j) => corner[j] + 2 * entry)), corner];
        const ones = f.map(() => 1);
        const reference = referenceQp({
          H,
          f,
          G: [...signedAxes(f.length).slice(f.length), ones],
          w: [...corner.map((entry) => -entry), 2 + dot(ones, corner)],
        });
        const found = minimizeOnSimplices({ H: table(H), f, vertices: table(vertices), corners: vertices.length });
        expect(found.outcomes).toEqual(["optimal"]);
        expectNear([fromTable(found.points), found.values[0]], [reference.z, reference.value], 1e-9);
      }),
    );
  });

  test("a segment is a simplex too, and a flat triangle is refused", () => {
    const minimize = (vertices) =>
      minimizeOnSimplices({ H: table(eye(2)), f: [0, 0], vertices: table(vertices), corners: vertices.length });
    expectNear(
      fromTable(
        minimize([
          [2, 0],
          [0, 2],
        ]).points,
      ),
      [[1, 1]],
    );
    expect(
      minimize([
        [0, 1],
        [1, 1],
        [2, 1],
      ]).outcomes,
    ).toEqual(["not-convex"]);
  });
});

describe("vertex enumeration", () => {
  test("memory grows to hold the 2^15 corners of a cube", () => {
    expect(enumerateCone(cubeCone(15), { equalities: 0, maxRays: 1e6 }).rays.rows).toBe(2 ** 15);
  });

  test("it finds lines, and keeps to equalities", () => {
    const { lines, rays } = enumerateCone(
      table([
        [1, 0, 0],
        [0, 1, 0],
      ]),
      { equalities: 1, maxRays: 10 },
    );
    expectNear([fromTable(lines)[0].map(Math.abs), fromTable(rays)], [[0, 0, 1], [[0, 1, 0]]]);
  });

  test("it stops at its limit, and at a sign that rounding could decide", () => {
    expect(enumerateCone(cubeCone(10), { equalities: 0, maxRays: 100 })).toBe("too-many");
    const grazing = [...fromTable(cubeCone(2)), unit([2 - 1e-11, 1, 1])];
    for (const leniency of [0, 1e-9]) {
      expect(enumerateCone(table(grazing), { equalities: 0, maxRays: 100, leniency })).toBe("in-doubt");
    }
  });

  test("the host can stop it, and it works afterwards", () => {
    const poll = () => {
      throw new Error("enough");
    };
    expect(() => enumerateCone(cubeCone(20), { equalities: 0, maxRays: 1e7, poll })).toThrow("enough");
    expect(enumerateCone(cubeCone(3), { equalities: 0, maxRays: 10 }).rays.rows).toBe(8);
  });
});

test("critical regions of min v^2 / 2 subject to v <= t and -v <= 5", () => {
  const program = {
    M: table([[1], [-1]]),
    D: table([
      [1, 0],
      [0, 5],
    ]),
    domain: table([
      [1, 1],
      [-1, 1],
    ]),
  };
  expect(buildRegions(program, [[], [0], [1], [0, 1]])).toEqual([
    { shape: "full", facets: [0, 2] },
    { shape: "full", facets: [0, 3] },
    { shape: "empty", facets: [] },
    { shape: "singular", facets: [] },
  ]);
});

test("a region's facets are those that one LP a row finds, with many rows through each vertex or nearly", () => {
  const cuts = (size) =>
    fc.array(
      fc.record({
        normal: fc.array(fc.integer({ min: -2, max: 2 }), { minLength: size, maxLength: size }),
        bound: fc.integer({ min: 1, max: 4 }),
        shift: fc.constantFrom(0, 0, 0, 1e-7, -1e-7),
      }),
      { maxLength: 40, size: "max" },
    );
  const cases = fc.integer({ min: 1, max: 6 }).chain((size) => fc.tuple(fc.constant(size), cuts(size)));
  fc.assert(
    fc.property(cases, ([size, given]) => {
      const rows = [
        ...signedAxes(size).map((axis) => [...axis, 1]),
        ...given
          .filter(({ normal }) => normal.some(Boolean))
          .map(({ normal, bound, shift }) => [...unit(normal), bound / Math.hypot(...normal) + shift]),
      ];
      const program = { M: table([[1]]), D: table([[...Array(size).fill(0), 1]]), domain: table(rows) };
      const [{ shape, facets }] = buildRegions(program, [[]]);
      // Of rows that repeat, any one may stay.
      const planes = (indices) => indices.map((i) => rows[i].map((entry) => entry.toFixed(12)).join()).sort();
      expect(shape).toBe("full");
      expect(planes(facets.map((source) => source - 1))).toEqual(planes(findFacets(table(rows), Array(size).fill(0))));
    }),
  );
});

test("point location bridges the tolerance and no more, and turns away NaN", () => {
  const intervals = {
    halfSpaces: table([
      [-1, 0],
      [1, 1],
      [-1, -1],
      [1, 2],
    ]),
    starts: Int32Array.of(0, 2, 4),
  };
  const points = table([[0.5], [1.0005], [2.0005], [2.002], [NaN]]);
  expect([...locatePoints(intervals, points, 1e-3).regions]).toEqual([0, 1, 1, -1, -1]);
});

test("an array too large for wasm gives a named error", () => {
  const huge = { rows: 2 ** 27, columns: 2, data: new Float64Array(0) };
  expect(() => inscribeBall(huge, 1)).toThrow(KernelMemoryError);
});
