// Inputs for vertex and facet enumeration. Each is a list of points: either the vertices of a hull, or the rows a of
// a x <= 1.
import { identity, type Matrix, range, scaled, seededRandom, times, unit } from "@polylaw/numerics";

export interface Polytope {
  readonly name: string;
  readonly find: "facets" | "vertices";
  readonly points: Matrix;
}

const product = (first: Matrix, second: Matrix): Matrix => first.flatMap((a) => second.map((b) => [...a, ...b]));
const power = (points: Matrix, count: number): Matrix =>
  range(count).reduce<Matrix>((all) => product(all, points), [[]]);
const corners = (dimension: number): Matrix => power([[-1], [1]], dimension);
const axes = (dimension: number): Matrix => [...identity(dimension), ...times(identity(dimension), -1)];

/** Points on the trigonometric moment curve, whose hull is a cyclic polytope; in the plane, a regular polygon. */
const cyclic = (count: number, dimension: number): Matrix =>
  range(count).map((k) =>
    range(dimension / 2).flatMap((j) =>
      [Math.cos, Math.sin].map((wave) => wave((2 * Math.PI * (j + 1) * (k + 0.3)) / count)),
    ),
  );

function permutations(entries: readonly number[]): Matrix {
  if (entries.length === 0) return [[]];
  return entries.flatMap((entry, i) => permutations(entries.toSpliced(i, 1)).map((rest) => [entry, ...rest]));
}

/** The cuts of a complete graph, with -1 on each edge that is cut. */
const cuts = (nodes: number): Matrix =>
  corners(nodes - 1)
    .map((sides) => [1, ...sides])
    .map((sides) => sides.flatMap((side, i) => sides.slice(0, i).map((other) => side * other)));

export function polytopes(): Polytope[] {
  const random = seededRandom(1);
  const cloud = (count: number, dimension: number, entry: () => number): Matrix =>
    range(count).map(() => range(dimension).map(entry));
  const gaussian = (): number => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const inCube = (count: number, dimension: number): Matrix => cloud(count, dimension, () => 2 * random() - 1);
  const onSphere = (count: number, dimension: number): Matrix => cloud(count, dimension, gaussian).map(unit);
  const sheared = (points: Matrix): Matrix => {
    const M = inCube(points[0].length, points[0].length).map((row, i) => row.with(i, row[i] + 3));
    return points.map((point) => M.map((row) => row.reduce((sum, entry, j) => sum + entry * point[j], 0)));
  };
  const facets = (name: string, points: Matrix): Polytope => ({ name, find: "facets", points });
  const vertices = (name: string, points: Matrix): Polytope => ({ name, find: "vertices", points });
  return [
    facets("Random in a cube", inCube(50_000, 2)),
    facets("Random in a cube", inCube(20_000, 3)),
    facets("Random in a cube", inCube(500, 5)),
    facets("Random in a cube", inCube(40, 8)),
    facets(
      "Random whole numbers",
      cloud(2000, 4, () => Math.round(100 * gaussian())),
    ),
    facets("On a sphere", onSphere(200, 3)),
    facets("On a sphere", onSphere(5000, 3)),
    facets("On a sphere", onSphere(1000, 4)),
    facets("On a sphere", onSphere(100, 6)),
    facets("On a sphere", onSphere(30, 10)),
    vertices("Round a sphere", onSphere(2000, 3)),
    vertices("Round a sphere", onSphere(200, 5)),
    vertices("Round a sphere", onSphere(50, 7)),
    vertices("Round a sphere", onSphere(30, 9)),
    vertices("Mostly redundant rows", cloud(10_000, 3, gaussian)),
    vertices("Mostly redundant rows", cloud(2000, 4, gaussian)),
    vertices("Mostly redundant rows", cloud(300, 6, gaussian)),
    facets("Regular polygon", cyclic(2000, 2)),
    facets("Cyclic", cyclic(60, 4)),
    vertices("Dual of a cyclic", cyclic(24, 8)),
    facets(
      "Cyclic, in whole numbers",
      range(16).map((k) => range(6).map((j) => (k - 8) ** (j + 1))),
    ),
    facets("Cube", corners(6)),
    facets("Cube", corners(9)),
    vertices("Cube", axes(10)),
    facets("Cross-polytope", axes(10)),
    vertices("Cross-polytope", corners(8)),
    facets("Sheared cube, rounded", sheared(corners(7))),
    vertices("Sheared cross-polytope, rounded", sheared(corners(6))),
    facets("Product of two polygons", power(cyclic(20, 2), 2)),
    facets("Product of three polygons", power(cyclic(6, 2), 3)),
    vertices(
      "Product of four polygons",
      range(4).flatMap((k) => cyclic(7, 2).map((side) => range(8).map((j) => side[j - 2 * k] ?? 0))),
    ),
    facets("Prism", product(cyclic(500, 2), corners(1))),
    facets(
      "Grid",
      power(
        range(15).map((k) => [k - 7]),
        3,
      ),
    ),
    vertices(
      "Rows on a grid",
      power([[-1], [0], [1]], 6).filter((row) => row.some(Boolean)),
    ),
    facets(
      "Permutohedron",
      permutations([-5, -3, -1, 1, 3, 5]).map((point) => point.slice(1)),
    ),
    facets("Cut polytope", cuts(5)),
    facets(
      "Random corners of a cube",
      corners(8).filter(() => random() < 0.2),
    ),
    facets(
      "Zonotope, rounded",
      inCube(9, 4).reduce<Matrix>(
        (all, side) =>
          all.flatMap((point) => [side, scaled(side, -1)].map((step) => step.map((entry, j) => entry + point[j]))),
        [[0, 0, 0, 0]],
      ),
    ),
  ];
}
