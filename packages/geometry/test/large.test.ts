import { range, seededRandom } from "@polylaw/numerics";
import { expect, test } from "vitest";
import { Partition, Polyhedron } from "../src/index.js";

test.each([21, 1000])("the vertices of a cube in %d dimensions stop at the time limit", (dimension) => {
  const cube = Polyhedron.fromConstraints({ min: range(dimension).fill(-1), max: range(dimension).fill(1) });
  expect(() => cube.generators({ maxSeconds: 0.05 })).toThrow("stopped at the time limit");
});

test("many points at once are located as they are one by one", () => {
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
  expect(new Set(found).size).toBeGreaterThan(500);
});
