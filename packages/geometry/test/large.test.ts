import { locatePoints, toTable } from "@polylaw/kernels";
import { range, seededRandom, toFrame } from "@polylaw/numerics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Partition, Polyhedron } from "../src/index.js";
import { LazyTree } from "../src/regions/lazy-tree.js";

test.each([21, 1000])("the vertices of a cube in %d dimensions stop at the time limit", (dimension) => {
  const cube = Polyhedron.fromConstraints({ min: range(dimension).fill(-1), max: range(dimension).fill(1) });
  expect(() => cube.generators({ maxSeconds: 0.05 })).toThrow("stopped at the time limit");
});

test("many points at once are located as they are one by one, and as by a scan", () => {
  const A = [
    [1, 0.5],
    [-1, -0.5],
    [0, 1],
    [0, -1],
  ];
  const cells = range(25).flatMap((i) => range(25).map((j) => ({ A, b: [i + 1, -i, j + 1, -j] })));
  const random = seededRandom(3);
  // Corners, points just off them, and points anywhere, some of them outside.
  const points = range(1000).flatMap(() => {
    const [i, j] = [random(), random()].map((share) => Math.floor(26 * share));
    return [
      [i - j / 2, j],
      [i - j / 2 + 1e-10, j - 1e-10],
      [60 * random() - 25, 30 * random() - 2],
    ];
  });
  points.push([1e308, -1e308]);
  const partition = new Partition(cells, 2);
  const found = Array.from(partition.locate(points));
  expect(found).toEqual(points.map((point) => partition.locate([point])[0]));
  const scaled = toTable(
    points.map((point) => toFrame(partition.frame, point)),
    2,
  );
  expect(found).toEqual([...locatePoints(partition.packed, scaled, partition.tolerance).regions]);
  expect(new Set(found).size).toBeGreaterThan(500);
});

test("the tree grows only under many points, and its leaves list every region that holds one", () => {
  const property = fc.property(fc.nat(), fc.constantFrom(2, 3, 7), (seed, dimension) => {
    const random = seededRandom(seed);
    const axes = range(dimension).map((i) => range(dimension).map((j) => Number(i === j) + 0.1 * random()));
    const A = [...axes, ...axes.map((axis) => axis.map((entry) => -entry))];
    // Cells of a sheared grid, some of them repeated.
    const cells = range(400).map(() => {
      const corner = axes.map(() => Math.floor(random() * 400 ** (1 / dimension)));
      return { A, b: [...corner.map((low) => low + 1), ...corner.map((low) => -low)] };
    });
    const { packed, centres, tolerance } = new Partition(cells, dimension);
    const points = range(4000).map(() => axes.map(() => 2 * random() - 1));
    const tree = new LazyTree(packed, centres, tolerance);
    expect(tree.visit(toTable(points.slice(0, 10), dimension))).toHaveLength(1);
    const visits = tree.visit(toTable(points, dimension));
    const { regions: truth } = locatePoints(packed, toTable(points, dimension), tolerance);
    expect(visits.flatMap((visit) => visit.points).sort((a, b) => a - b)).toEqual(range(points.length));
    expect(
      visits.flatMap(({ points, regions }) => points.filter((k) => truth[k] >= 0 && !regions.includes(truth[k]))),
    ).toEqual([]);
    expect(visits.reduce((sum, { points, regions }) => sum + points.length * regions.length, 0)).toBeLessThan(
      4000 * 300,
    );
  });
  fc.assert(property, { numRuns: 5 });
});

test("the hull of many points on a circle, with one on each axis, is their regular polygon", () => {
  const count = 2400;
  const points = range(count).map((k) => [Math.cos, Math.sin].map((wave) => wave((2 * Math.PI * k) / count)));
  const [inner, outer] = [
    Polyhedron.fromGenerators({ vertices: points }),
    Polyhedron.fromConstraints({ A: points, b: points.map(() => 1) }),
  ];
  expect([inner.facets().b.length, outer.facets().b.length]).toEqual([count, count]);
  expect(inner.volume()).toBeCloseTo((count / 2) * Math.sin((2 * Math.PI) / count), 11);
  expect(outer.volume()).toBeCloseTo(count * Math.tan(Math.PI / count), 11);
});

test("the hull of many whole points on a parabola, in a plane of space, has a facet for each", () => {
  const count = 800;
  const { b, be } = Polyhedron.fromGenerators({ vertices: range(count).map((k) => [k, k * k, k + 1]) }).facets();
  expect([b.length, be.length]).toEqual([count, 1]);
});
