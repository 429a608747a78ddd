// Partitions and the sides of their regions, against the regions' vertices.
import { fromTable, RegionSplitter, wholeCell } from "@polylaw/kernels";
import { dot, identity, range, seededRandom, times, toFrame } from "@polylaw/numerics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { expectNear } from "../../../test-support/near.js";
import { verticesOf } from "../../../test-support/polyhedra.js";
import { buildSearchTree, Partition, Polyhedron, sharePlanes, widenLeaves } from "../src/index.js";

/** Cubes in random places, each with some corners cut off. */
function randomRegions(seed, dimension) {
  const random = seededRandom(seed);
  const vector = () => range(dimension).map(() => 2 * random() - 1);
  return range(6).map(() => {
    const centre = vector();
    const A = [...identity(dimension), ...times(identity(dimension), -1), ...range(4).map(vector)];
    return { A, b: A.map((row) => dot(row, centre) + 0.1 + random()) };
  });
}

const scenes = fc.tuple(fc.nat(), fc.integer({ min: 1, max: 4 }));

test("a partition's box is that of its vertices", () => {
  fc.assert(
    fc.property(scenes, ([seed, dimension]) => {
      const regions = randomRegions(seed, dimension);
      const { centre, halfWidth } = new Partition(regions, dimension).frame;
      const vertices = regions.flatMap(verticesOf);
      for (const sign of [1, -1]) {
        expectNear(
          centre.map((middle, j) => sign * middle + halfWidth[j]),
          centre.map((_, j) => Math.max(...vertices.map((vertex) => sign * vertex[j]))),
        );
      }
    }),
  );
});

test("within a cell, a region lies on the sides of a plane that its vertices do", () => {
  fc.assert(
    fc.property(scenes, ([seed, dimension]) => {
      const { packed, centres } = new Partition(randomRegions(seed, dimension), dimension);
      const coded = sharePlanes(packed);
      const rowOf = (code) =>
        range(dimension + 1).map((j) => (code & 1 ? -1 : 1) * coded.planes.data[(code >> 1) * (dimension + 1) + j]);
      const splitter = new RegionSplitter(coded);
      const planes = range(10).map((k) => (seed + 7 * k) % coded.planes.rows);
      let cell = wholeCell(centres);
      for (const plane of planes.splice(0, 2))
        [cell] = splitter.split(cell, plane).sort((a, b) => b.regions.length - a.regions.length);
      const corners = [...cell.regions].map((region) => {
        const rows = [...coded.codes.subarray(coded.starts[region], coded.starts[region + 1]), ...cell.codes].map(
          rowOf,
        );
        return verticesOf({ A: rows.map((row) => row.slice(0, -1)), b: rows.map((row) => row.at(-1)) });
      });
      const expected = planes.flatMap((plane) =>
        corners.map((vertices) => {
          const heights = vertices.map((vertex) => dot([...vertex, -1], rowOf(2 * plane)));
          return Number(Math.min(...heights) < -1e-10) + 2 * Number(Math.max(...heights) > 1e-10);
        }),
      );
      expect([...splitter.sides(cell, planes)]).toEqual(expected);
      expect(planes.flatMap((plane) => [...splitter.sides(cell, [plane])])).toEqual(expected);
    }),
  );
});

/** The Voronoi cells of random points in a cube, which differ much in their numbers of facets. */
function voronoiCells(random, dimension) {
  const sites = range(40).map(() => range(dimension).map(() => 2 * random() - 1));
  const cube = [...identity(dimension), ...times(identity(dimension), -1)];
  return sites.map((site) => {
    const others = sites.filter((other) => other !== site);
    return Polyhedron.fromConstraints({
      A: [...cube, ...others.map((other) => other.map((entry, j) => entry - site[j]))],
      b: [...cube.map(() => 1), ...others.map((other) => (dot(other, other) - dot(site, site)) / 2)],
    }).facets();
  });
}

test("a search tree leads each point to a list that has its region", async () => {
  await fc.assert(
    fc.asyncProperty(fc.nat(), fc.integer({ min: 1, max: 3 }), async (seed, dimension) => {
      const random = seededRandom(seed);
      const partition = new Partition(voronoiCells(random, dimension), dimension);
      const coded = sharePlanes(partition.packed);
      const planes = fromTable(coded.planes);
      const root = await buildSearchTree(coded, partition.centres);
      const points = range(300).map(() => range(dimension).map(() => 2 * random() - 1));
      const missed = [...partition.locate(points)].filter((region, k) => {
        const point = [...toFrame(partition.frame, points[k]), -1];
        let node = root;
        while ("plane" in node) node = dot(planes[node.plane], point) > 0 ? node.above : node.below;
        return !node.regions.includes(region);
      });
      expect(missed).toEqual([]);
      // Once widened, it does so even if each plane is misjudged by nearly the distance.
      const wide = await widenLeaves(root, coded, partition.centres, 0.1);
      const misjudged = [...partition.locate(points)].filter((region, k) => {
        const point = [...toFrame(partition.frame, points[k]), -1];
        let node = wide;
        while ("plane" in node)
          node = dot(planes[node.plane], point) > (k % 2 ? 0.099 : -0.099) ? node.above : node.below;
        return !node.regions.includes(region);
      });
      expect(misjudged).toEqual([]);
    }),
    { numRuns: 15 },
  );
});

test("a partition is shared until its regions are changed", () => {
  const regions = randomRegions(1, 2);
  const first = Partition.of(regions, 2);
  expect(Partition.of(regions, 2)).toBe(first);
  regions[0].b = regions[0].b.map((bound) => bound + 10);
  expect(Partition.of(regions, 2).frame).toEqual(new Partition(regions, 2).frame);
  expect(Partition.of(regions, 2).frame).not.toEqual(first.frame);
});
