import { edgesClose, toTable } from "@polylaw/kernels";
import { dot, entrywise, identity, range, seededRandom, unit, Watch } from "@polylaw/numerics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { grid, list, matrix } from "../../../test-support/arbitraries.js";
import { expectNear, expectSamePoints } from "../../../test-support/near.js";
import { confirmExactly } from "../src/cones/confirm.js";
import { enumerateExactly, rounded } from "../src/cones/exact.js";
import { wholeRows } from "../src/cones/integers.js";
import { Polyhedron } from "../src/index.js";

/** By Laplace's expansion. */
const determinant = ([top, ...rest]) =>
  top?.reduce((sum, entry, j) => sum + (-1) ** j * entry * determinant(rest.map((row) => row.toSpliced(j, 1))), 0) ?? 1;

const hull = (vertices) => Polyhedron.fromGenerators({ vertices });
const byRows = (set) => Polyhedron.fromConstraints({ ...set.facets(), dimension: set.ambientDimension });
const total = (values) => values.reduce((sum, value) => sum + value, 0);

/** Two clouds of points, a direction and units. Steps of 3 and 7 put rounding into ties. */
const scenes = fc
  .tuple(fc.constantFrom(1, 2, 2, 3, 3, 4), fc.constantFrom(1, 3, 7, 1000), fc.integer({ min: 1, max: 12 }))
  .chain(([size, steps, count]) =>
    fc.record({
      first: matrix(count, size, grid(1, steps)),
      second: matrix(size + 2, size, grid(1, steps)),
      direction: list(size, grid(1, 50)),
      units: list(size, fc.constantFrom(1e-3, 1, 1e3)),
    }),
  );
const always = (check) => () => fc.assert(fc.property(scenes, check));
const reach = (points, direction) => Math.max(...points.map((point) => dot(point, direction)));

test(
  "the facets of a hull give the hull back",
  always(({ first, direction }) => {
    const again = byRows(hull(first));
    expectNear(again.support(direction).value, reach(first, direction));
    expectNear(again.volume(), hull(first).volume());
    expect(first.every((point) => again.contains(point))).toBe(true);
  }),
);

test(
  "a volume follows its units",
  always(({ first, units }) => {
    const scaled = hull(first.map((point) => entrywise(point, units)));
    expectNear(
      units.reduce((volume, factor) => volume / factor, scaled.volume()),
      hull(first).volume(),
    );
  }),
);

test(
  "the simplices add up to the volume",
  always(({ first }) => {
    const set = hull(first);
    const size = set.ambientDimension;
    const volumes =
      set.dimension() < size
        ? []
        : set.triangulate().map((simplex) => Math.abs(determinant(simplex.map((x) => [1, ...x]))));
    expectNear(
      range(size).reduce((sum, j) => sum / (j + 1), total(volumes)),
      set.volume(),
    );
  }),
);

test(
  "supports add under a Minkowski sum, which a Pontryagin difference undoes",
  always(({ first, second, direction }) => {
    const sum = hull(first).minkowskiSum(hull(second));
    expectNear(byRows(sum).support(direction).value, reach(first, direction) + reach(second, direction));
    expectNear(sum.pontryaginDifference(hull(second)).support(direction).value, reach(first, direction));
  }),
);

test(
  "eliminating a coordinate gives the shadow of the vertices",
  always(({ second }) => {
    const kept = second[0].length === 1 ? [0] : range(second[0].length).slice(1);
    const shadow = hull(second.map((point) => kept.map((j) => point[j])));
    expectNear(byRows(hull(second)).project(kept).volume(), shadow.volume());
  }),
);

test(
  "a difference and an intersection share out the volume",
  always(({ first, second }) => {
    const [set, other] = [hull(first), hull(second)];
    const parts = [...set.difference(other), set.intersect(other)];
    expectNear(total(parts.map((part) => part.volume())), set.volume());
  }),
);

test("exact and floating conversions agree", () => {
  fc.assert(
    fc.property(matrix(9, 3, grid(2, 1)), (A) => {
      const rows = [...A, ...identity(3), [-1, -1, -1]];
      const exactRows = rows.map((row) => [2, ...row.map((entry) => -entry)].map(BigInt));
      const { rays } = rounded(enumerateExactly(exactRows, 0, 4, Watch.over()));
      const set = Polyhedron.fromConstraints({
        A: rows.map((row) => row.map((entry) => entry / 4)),
        b: rows.map(() => 0.5),
      });
      expect(set.generators().vertices).toHaveLength(rays.length);
      expectSamePoints(
        set.generators().vertices,
        rays.map((ray) => ray.slice(1)),
      );
    }),
  );
});

test("the checks of a conversion reject a missing vertex, a repeated one and a false one", () => {
  const rows = [
    [1, 1, 0],
    [1, 0, 1],
    [1, -1, 0],
    [1, 0, -1],
  ];
  const claim = (incidence) => ({ lines: [], rays: incidence.map(() => [1, 0, 0]), incidence, scales: [1, 1, 1] });
  const closes = (incidence) =>
    edgesClose(toTable(rows.map(unit), 3), { lines: toTable([], 3), incidence }, { equalities: 0, maxRays: 100 });
  const confirmed = (incidence) => confirmExactly(wholeRows(rows), 0, claim(incidence), Watch.over());
  const square = [
    [0, 1],
    [1, 2],
    [2, 3],
    [0, 3],
  ];
  expect([square, square.slice(1), [...square, ...square]].map(closes)).toEqual([true, false, false]);
  expect(confirmed(square).rays).toEqual([
    [1, -1, -1],
    [1, 1, -1],
    [1, 1, 1],
    [1, -1, 1],
  ]);
  expect(confirmed([[0, 2]])).toBeNull();
});

test("points on a sphere come back from their rounded facets, with no vertex split", () => {
  fc.assert(
    fc.property(fc.nat(), fc.constantFrom([60, 3], [30, 4], [14, 6]), (seed, [count, size]) => {
      const random = seededRandom(seed);
      const points = range(count).map(() => unit(range(size).map(() => random() - 0.5)));
      const { vertices } = byRows(hull(points)).generators();
      expect(vertices).toHaveLength(count);
      expectSamePoints(vertices, points, 1e-12);
    }),
  );
});

test("a projection of many facets, which pairs only those that meet, gives the shadow of the vertices", () => {
  const random = seededRandom(1);
  const points = range(60).map(() => unit(range(4).map(() => random() - 0.5)));
  const shadow = hull(points.map((point) => point.slice(0, 3)));
  expectNear(byRows(hull(points)).project([0, 1, 2]).volume(), shadow.volume());
});
