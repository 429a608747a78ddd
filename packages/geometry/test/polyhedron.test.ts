import { identity, LimitError, times } from "@polylaw/numerics";
import { describe, expect, test } from "vitest";
import { expectNear, expectSamePoints } from "../../../test-support/near.js";
import { expectRefusal } from "../../../test-support/refusal.js";
import { Polyhedron } from "../src/index.js";

const { fromConstraints, fromGenerators } = Polyhedron;
const box = (min, max) => fromConstraints({ min, max });
const cube = (size, half = 1) => box(Array(size).fill(-half), Array(size).fill(half));
const cross = (size) => fromGenerators({ vertices: [...identity(size), ...times(identity(size), -1)] });
const factorial = (n) => (n === 0 ? 1 : n * factorial(n - 1));
const counts = (set) =>
  [...Object.values(set.generators()), set.facets().b, set.facets().be].map(({ length }) => length);

const nothing = fromGenerators({ dimension: 2 });
const plane = fromConstraints({ dimension: 2 });
const segment = fromGenerators({
  vertices: [
    [-1, -1],
    [1, 1],
  ],
});
const quadrant = box([0, 0], [null, null]);
const triangle = fromGenerators({
  vertices: [
    [0, 0],
    [4, 0],
    [0, 3],
  ],
});

describe("conversion and measure", () => {
  test.each([1, 2, 3, 5, 8])("the cube and the cross polytope in %d dimensions", (size) => {
    expect(counts(cube(size))).toEqual([2 ** size, 0, 0, 2 * size, 0]);
    expect(counts(cross(size))).toEqual([2 * size, 0, 0, 2 ** size, 0]);
    expectNear([cube(size).volume(), cross(size).volume() * factorial(size)], [2 ** size, 2 ** size]);
  });

  test("a cyclic polytope has the facets of the upper bound theorem", () => {
    const vertices = Array.from({ length: 20 }, (_, t) => [1, 2, 3, 4, 5, 6].map((power) => t ** power));
    expect(counts(fromGenerators({ vertices }))).toEqual([20, 0, 0, 800, 0]);
  });

  test.each([
    // The dimension, the volume, whether it is bounded, and the vertices, rays, lines, facets and equalities.
    ["nothing", nothing, -1, 0, true, [0, 0, 0, 1, 0]],
    [
      "crossed rows",
      fromConstraints({
        A: [
          [1, 1],
          [-1, -1],
        ],
        b: [0, -1e-14],
      }),
      -1,
      0,
      true,
      [0, 0, 0, 1, 0],
    ],
    ["a point", box([2, 3], [2, 3]), 0, 0, true, [1, 0, 0, 0, 2]],
    ["a segment", segment, 1, 0, true, [2, 0, 0, 2, 1]],
    ["a line", fromConstraints({ Ae: [[1, 2]], be: [3] }), 1, 0, false, [1, 0, 1, 0, 1]],
    ["a half-line", fromGenerators({ rays: [[1], [2]] }), 1, Infinity, false, [1, 1, 0, 1, 0]],
    ["a quadrant", quadrant, 2, Infinity, false, [1, 2, 0, 2, 0]],
    ["a strip", box([0, null], [1, null]), 2, Infinity, false, [2, 0, 1, 2, 0]],
    [
      "opposite rays",
      fromGenerators({
        rays: [
          [1, 0],
          [-1, 0],
          [1, 1],
        ],
      }),
      2,
      Infinity,
      false,
      [1, 1, 1, 1, 0],
    ],
    ["the plane", plane, 2, Infinity, false, [1, 0, 2, 0, 0]],
  ])("%s", (_, set, ...expected) => {
    expect([set.dimension(), set.volume(), set.isBounded(), counts(set)]).toEqual(expected);
  });

  test("sides from 1e-100 to 1e100, and a small box far away", () => {
    expectNear(box([0, 0, 0], [1e-100, 3, 1e100]).volume(), 3);
    const far = box([1e9, 1e9], [1e9 + 2 ** -10, 1e9 + 2 ** -10]);
    expect([counts(far), far.volume()]).toEqual([[4, 0, 0, 4, 0], 2 ** -20]);
  });

  test("a flat set is triangulated in its own dimension", () => {
    const square = fromConstraints({ Ae: [[1, 1, 1]], be: [0], min: [0, 0, null], max: [1, 1, null] });
    expect(square.triangulate().map(({ length }) => length)).toEqual([3, 3]);
    expect(nothing.triangulate()).toEqual([]);
    expect(() => quadrant.triangulate()).toThrow("unbounded");
  });
});

describe("queries", () => {
  test("the Chebyshev centre", () => {
    expectNear(Object.values(triangle.chebyshevCentre()), [[1, 1], 1]);
    expect(segment.chebyshevCentre()).toEqual({ centre: [0, 0], radius: 0 });
    expect(quadrant.chebyshevCentre().radius).toBe(Infinity);
    expectNear(box([0, null], [3, null]).chebyshevCentre().radius, 1.5);
    expect(nothing.chebyshevCentre()).toBeNull();
  });

  test("the support", () => {
    expect(triangle.support([1, 2])).toEqual({ value: 6, point: [0, 3] });
    expect([quadrant, nothing, cube(2)].map((set) => set.support([1, -2]).value)).toEqual([Infinity, -Infinity, 3]);
  });

  test("containment", () => {
    const sets = [nothing, segment, cube(2), plane];
    for (const [i, outer] of sets.entries())
      expect(sets.map((inner) => outer.contains(inner))).toEqual(sets.map((_, j) => j <= i));
    expect(
      [
        [4 / 3, 2],
        [4 / 3, 2 + 1e-9],
      ].map((point) => triangle.contains(point)),
    ).toEqual([true, false]);
  });
});

describe("operations", () => {
  const verticesOf = (set) => set.generators().vertices;

  test("an image may flatten a set, and a preimage may open it", () => {
    expectSamePoints(
      verticesOf(
        cube(2).image(
          [
            [1, 1],
            [2, 2],
          ],
          [0, 1],
        ),
      ),
      [
        [-2, -3],
        [2, 5],
      ],
    );
    const slab = cube(1).preimage([[1, 1]], [3]);
    expect([counts(slab), slab.contains([-10, 6]), slab.contains([0, 0])]).toEqual([[2, 0, 1, 2, 0], true, false]);
    expect(nothing.image([[1, 1]]).isEmpty()).toBe(true);
  });

  test("sets that only touch meet in a face", () => {
    expectSamePoints(verticesOf(cube(2).intersect(box([1, 0], [2, 2]))), [
      [1, 0],
      [1, 1],
    ]);
  });

  test("a projection keeps the order asked for", () => {
    expect(box([0, 1, 2], [3, 4, null]).project([2, 0]).bounds()).toEqual({ min: [2, 0], max: [Infinity, 3] });
    expectSamePoints(verticesOf(segment.project([1])), [[-1], [1]]);
  });

  test("a square and a diamond add up to an octagon, and come apart again", () => {
    const octagon = cube(2).minkowskiSum(cross(2));
    expectNear(octagon.volume(), 14);
    expectSamePoints(verticesOf(octagon.pontryaginDifference(cross(2))), verticesOf(cube(2)));
  });

  test("sums and differences with empty and unbounded sets", () => {
    expect(quadrant.minkowskiSum(nothing).isEmpty()).toBe(true);
    expect(counts(cube(2).pontryaginDifference(nothing))).toEqual(counts(plane));
    expect(cube(2).pontryaginDifference(quadrant).isEmpty()).toBe(true);
    expect(quadrant.pontryaginDifference(cube(2)).bounds().min).toEqual([1, 1]);
    expect(cube(2).pontryaginDifference(cube(2)).dimension()).toBe(0);
  });

  test("set differences", () => {
    expect(cube(2).difference([plane])).toEqual([]);
    expect(
      cube(2)
        .difference(segment)
        .map((piece) => piece.volume()),
    ).toEqual([4]);
    expectSamePoints(
      segment.difference(cube(2, 0.5)).flatMap(verticesOf),
      [-1, -0.5, 0.5, 1].map((t) => [t, t]),
    );
  });
});

test.each([
  [() => fromConstraints({ A: [[1, 0], [1]], b: [1, 1] }), "A: rows differ in length"],
  [() => fromConstraints({ A: [[1]], b: [NaN] }), "b, entry 1: must be a finite number"],
  [() => fromConstraints({}), "dimension: is needed"],
  [() => fromGenerators({ vertices: [[1, 2]], rays: [[1]] }), "rays: has 1 column, but needs 2"],
  [() => cube(2).intersect(cube(3)), "other: has 3 coordinates"],
  [() => cube(2).project([0, 0]), "coordinates: must be"],
])("bad input %#", (make, message) => {
  expectRefusal(make, message);
});

test("a conversion keeps to its time limit", () => {
  expect(() => cube(30).generators({ maxSeconds: 0.01 })).toThrow(LimitError);
});
