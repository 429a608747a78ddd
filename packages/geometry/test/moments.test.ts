import fc from "fast-check";
import { expect, test } from "vitest";
import { grid, list } from "../../../test-support/arbitraries.js";
import { expectNear } from "../../../test-support/near.js";
import { momentsOf, Polyhedron, simplicesOf } from "../src/index.js";

function described(polytope) {
  const { A, b } = polytope.facets();
  return [
    polytope.generators().vertices.map((vertex) => [...vertex, 1]),
    A.map((row, i) => [...row, -b[i]].map((entry) => entry / Math.hypot(...row))),
  ];
}
const box = (sides) =>
  Polyhedron.fromGenerators({
    vertices: Array.from({ length: 2 ** sides.length }, (_, k) => sides.map((side, j) => side * ((k >> j) & 1))),
  });

test.each([[[2]], [[1, 2]], [[1, 2, 3]], [[0.5, 1, 2, 3]]])("the box to %j has the closed form's moments", (sides) => {
  const volume = sides.reduce((a, b) => a * b);
  const means = [...sides.map((side) => side / 2), 1];
  const wanted = means.map((a, i) =>
    means.map((b, j) => volume * (i === j && i < sides.length ? sides[i] ** 2 / 3 : a * b)),
  );
  expectNear(momentsOf(...described(box(sides))), wanted);
});

test("a polytope's volume is that of its own triangulation, on degenerate ones too", () => {
  const points = fc
    .tuple(fc.integer({ min: 2, max: 4 }), fc.constantFrom(1, 97))
    .chain(([n, steps]) => list(3 * n, list(n, grid(1, steps))));
  fc.assert(
    fc.property(points, (vertices) => {
      const [polytope, { length }] = [Polyhedron.fromGenerators({ vertices }), vertices[0]];
      fc.pre(polytope.dimension() === length);
      expect(momentsOf(...described(polytope))[length][length]).toBeCloseTo(polytope.volume(), 9);
    }),
  );
});

test("a first point inside is a corner of every simplex", () => {
  const [[...corners], rows] = described(box([1, 1]));
  const inner = [0.25, 0.5, 1];
  expect(simplicesOf([inner, ...corners], rows).map((simplex) => simplex.includes(inner))).toEqual([
    true,
    true,
    true,
    true,
  ]);
});
