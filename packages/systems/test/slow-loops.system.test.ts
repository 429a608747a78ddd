// Invariant sets of loops that take thousands of steps to settle, against their vertices and their runs.
import { Polyhedron } from "@polylaw/geometry";
import { apply, combine, dot, range, Watch } from "@polylaw/numerics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { invariantPolyhedron, minimalInvariantSet } from "../src/index.js";
import { nearlyMaximalSet } from "../src/internal.js";

const effort = (steps) => ({ steps, watch: Watch.over() });
const verticesOf = (set) => Polyhedron.fromConstraints(set).generators().vertices;
const gauge = ({ A, b }, x) => A.reduce((most, row, i) => Math.max(most, dot(row, x) / b[i]), 0);
const someOf = (list, count) => list.filter((_, k) => k % Math.ceil(list.length / count) === 0);
const slabs = (rows) => ({
  A: rows.flatMap((row) => [row, row.map((entry) => -entry)]),
  b: rows.flatMap(() => [1, 1]),
});

/** x'' + 2 damping x' + x = 0, by Euler's method. */
const oscillator = (damping, h) => [
  [1, h],
  [-h, 1 - 2 * damping * h],
];

function peakOfRun(A, limits, start, steps) {
  let peak = 0;
  for (let k = 0, x = start; k < steps; k++, x = apply(A, x)) peak = Math.max(peak, gauge(limits, x));
  return peak;
}

async function expectNearlyMaximal(A, limits, steps) {
  const { set, excess } = await nearlyMaximalSet([A], limits, effort(5000));
  const vertices = verticesOf(set);
  expect(set.b.length).toBeLessThan(1000);
  expect(excess).toBeLessThan(0.1);
  expect(Math.max(...vertices.map((x) => Math.max(gauge(limits, x), gauge(set, apply(A, x)))))).toBeLessThan(1 + 1e-10);
  // Just outside the enlarged set, a run breaks a constraint.
  for (const x of someOf(vertices, 5)) expect((1 + excess) * peakOfRun(A, limits, x, steps)).toBeGreaterThan(1 - 1e-9);
  return excess;
}

test("a slow loop's subset is invariant, and as near the maximal set as it says", async () => {
  const property = fc.asyncProperty(fc.integer({ min: 4, max: 15 }), fc.integer({ min: 0, max: 9 }), (damping, tilt) =>
    expectNearlyMaximal(
      oscillator(damping / 10, 3e-4),
      slabs([
        [1, tilt / 10],
        [0, 0.2],
      ]),
      15_000,
    ).then(() => {}),
  );
  await fc.assert(property, { numRuns: 3 });
});

test("a fast mode beside the slow ones does not shorten the strides", async () => {
  const h = 3e-4;
  const A = [
    [1, h, 0],
    [0, 1, h],
    [-0.3, -0.5, 0.7],
  ];
  const limits = slabs([
    [0.2, 0, 0],
    [0, 0.2, 0],
    [0, 0, 1],
  ]);
  expect(await expectNearlyMaximal(A, limits, 15_000)).toBeGreaterThan(0);
});

test("a run from the edge of a maximal set with thousands of facets just touches a constraint", async () => {
  const [A, limits] = [oscillator(0.5, 1e-3), slabs([[1, 0]])];
  const loop = { modes: [{ A, f: [0, 0] }], disturbance: [[0, 0]] };
  const { pieces, finished } = await invariantPolyhedron(loop, limits, effort(5000));
  expect([finished, pieces[0].b.length > 2000]).toEqual([true, true]);
  for (const x of someOf(verticesOf(pieces[0]), 10)) expect(peakOfRun(A, limits, x, 8000)).toBeCloseTo(1, 8);
});

test.each([
  [0.7, 1e-3, 1],
  [0.1, 0.02, 1e-4],
])(
  "with damping %d, a step of %d and a unit of %d, the minimal set is within a twentieth of each width",
  async (damping, h, unit) => {
    const [[a, b], [c, d]] = oscillator(damping, h);
    const A = [
      [a, b / unit],
      [c * unit, d],
    ];
    const disturbance = [-1, 1].flatMap((first) => [0.5, 1].map((second) => [first, second * unit]));
    const reach = (points, direction) =>
      points.reduce((most, point) => Math.max(most, dot(point, direction)), -Infinity);
    const support = (direction) => {
      let sum = 0;
      for (let k = 0, row = direction; k < 20 / (damping * h); k++, row = combine(row, A))
        sum += reach(disturbance, row);
      return sum;
    };
    const system = { piecewise: false, modes: [{ A, B: [[], []], f: [0, 0] }], disturbance };
    const { pieces, bound, finished } = await minimalInvariantSet(system, undefined, effort(100_000));
    expect([bound, finished]).toEqual(["outer", true]);
    const [set] = pieces;
    const vertices = verticesOf(set);
    for (const axis of [
      [1, 0],
      [0, 1],
    ]) {
      const sides = [axis, axis.map((entry) => -entry)];
      const supports = sides.map(support);
      const gaps = sides.map((side, k) => (2 * (reach(vertices, side) - supports[k])) / (supports[0] + supports[1]));
      expect(gaps.filter((gap) => !(gap > 0 && gap < 0.05))).toEqual([]);
    }
    const excessOf = (i) => reach(vertices, combine(set.A[i], A)) + reach(disturbance, set.A[i]) - set.b[i];
    expect(someOf(range(set.b.length), 300).filter((i) => excessOf(i) > 1e-9 * Math.abs(set.b[i]))).toEqual([]);
  },
);
