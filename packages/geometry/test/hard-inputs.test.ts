// Inputs on which other tools have failed. The fixture gives the source of each.
import { expect, test } from "vitest";
import { dot } from "../../../test-support/arithmetic.js";
import { expectNear, expectSamePoints } from "../../../test-support/near.js";
import { Polyhedron } from "../src/index.js";
import cases from "./fixtures/hard-inputs.json" with { type: "json" };

const hard = (name, check) => test(name, () => check(cases[name].input, cases[name].expected));
const hull = (vertices) => Polyhedron.fromGenerators({ vertices });

hard("zero-row-infeasible", (input) => {
  const set = Polyhedron.fromConstraints(input);
  expect([set.isEmpty(), set.generators().vertices, set.volume()]).toEqual([true, [], 0]);
});

for (const name of ["vertices-near-corner", "volume-near-parallel"]) {
  hard(name, (input, { vertices, area }) => {
    const set = Polyhedron.fromConstraints(input);
    expect([set.isBounded(), set.generators().rays]).toEqual([true, []]);
    expectSamePoints(set.generators().vertices, vertices);
    expectNear(set.volume(), area, 1e-12);
  });
}

hard("thin-box-hrep", ({ V }, { facets, lb, ub, volume }) => {
  const { A, b } = hull(V).facets();
  expect(b).toHaveLength(facets);
  expectNear(Object.values(Polyhedron.fromConstraints({ A, b }).bounds()), [lb, ub], 1e-13);
  expectNear(hull(V).volume() / volume, 1);
});

hard("unbounded-fake-vertices", (input, expected) => {
  const set = Polyhedron.fromConstraints(input);
  const { vertices, rays, lines } = set.generators();
  expect([set.isBounded(), vertices.length, rays.length, lines.length]).toEqual([false, 6, 1, 0]);
  expectSamePoints(vertices, expected.vertices);
  expectSamePoints(rays, expected.rays);
});

hard("projection-unbounded", ({ A, b, keep }, expected) => {
  const set = Polyhedron.fromConstraints({ A, b });
  expect(set.contains(expected.feasible_point)).toBe(true);
  expect(set.project(keep).facets()).toEqual({ A: [], b: [], Ae: [], be: [] });
  expect(set.project(keep).generators().lines).toHaveLength(2);
});

hard("segment-bad-scaling", (input, { dimension, vertices }) => {
  const set = Polyhedron.fromConstraints(input);
  expect([set.dimension(), set.generators().vertices.length]).toEqual([dimension, 2]);
  expectSamePoints(set.generators().vertices, vertices);
});

hard("minkowski-segment", ({ P, Q }, { vertices, area }) => {
  const sum = hull(P).minkowskiSum(hull(Q));
  expectSamePoints(sum.generators().vertices, vertices);
  expectNear(sum.volume(), area, 1e-13);
});

hard("robust-preset", ({ A1, A2, B, Hx, hx, umax: [most] }, { probes }) => {
  const limits = Polyhedron.fromConstraints({ A: Hx, b: hx });
  const pairs = [A1, A2]
    .map((A) => limits.preimage(A.map((row, i) => [...row, ...B[i]])))
    .reduce(
      (all, one) => all.intersect(one),
      Polyhedron.fromConstraints({ min: [null, null, null, -most], max: [null, null, null, most] }),
    );
  const states = pairs.project([0, 1, 2]);
  expect(probes.map(({ x }) => states.contains(x))).toEqual(probes.map(({ inside }) => inside));
});

hard("interval-mirrored", ({ V }, expected) => {
  const rows = ({ A, b }) => A.map((row, i) => [...row, b[i]]);
  expectSamePoints(rows(hull(V).facets()), rows(expected));
  expect(hull(V).volume()).toBe(expected.volume);
});

test("rounding in the bounds does not open a bounded set", () => {
  const A = [
    [-1, 0, 1],
    [0, -2, 1],
    [0, 1, -1],
    [1, 0, 0],
  ].map((row) => row.map((entry) => entry / Math.hypot(...row)));
  const set = Polyhedron.fromConstraints({ A, b: [0, 8.95e-17, 4.9e-17, 2] });
  expect(set.isBounded()).toBe(true);
  expectNear(set.volume(), 2 / 3);
});

test("a cut far below the kernel's tolerances is still found", () => {
  const set = Polyhedron.fromConstraints({ A: [[2 ** 44, 2 ** 44]], b: [2 ** 45 - 1], min: [0, 0], max: [1, 1] });
  const { vertices } = set.generators();
  expect(vertices.filter((vertex) => dot(vertex, [1, 1]) > 1).sort()).toEqual([
    [1 - 2 ** -44, 1],
    [1, 1 - 2 ** -44],
  ]);
});
