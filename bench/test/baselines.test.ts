// Each kernel and its baseline give the same answers, so the benchmark compares like with like.
import * as wasm from "@polylaw/kernels";
import { range, seededRandom } from "@polylaw/numerics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { expectNear, expectSamePoints } from "../../test-support/near.js";
import { enumerateCone } from "../baselines/enumeration.js";
import { encloseBoxes, sumRuns } from "../baselines/formulas.js";
import { locatePoints } from "../baselines/location.js";
import { maximizeEach } from "../baselines/lp.js";
import { boundDifferences } from "../baselines/lyapunov.js";
import { findFaults } from "../baselines/maps.js";
import { PolytopeStack } from "../baselines/polytope-stack.js";
import { minimizeOnSimplices, solveQps } from "../baselines/qp.js";
import { enumerateByQuickhull } from "../baselines/quickhull.js";
import { buildRegions } from "../baselines/regions.js";
import { boundRates, descendValues } from "../baselines/tubes.js";
import { basin, boxes, FLOWS, MAPS, tapeFrom, tube } from "../nonlinear-workloads.js";
import { Workloads } from "../workloads.js";

function forAllSizes(most, check) {
  const sizes = most.map((max) => fc.noBias(fc.integer({ min: 1, max })));
  fc.assert(fc.property(fc.nat(), ...sizes, (seed, ...size) => check(new Workloads(seed), ...size)));
}

test("LPs", () => {
  forAllSizes([13, 80], (make, dimension, rows) => {
    const args = [make.halfSpaces(rows, dimension), new Float64Array(dimension), make.directions(10, dimension)];
    const [ours, theirs] = [wasm.maximizeEach(...args), maximizeEach(...args)];
    const optima = (climbs) => climbs.filter(({ outcome }) => outcome === "optimal").map(({ point }) => point);
    expect(ours.map(({ outcome }) => outcome)).toEqual(theirs.map(({ outcome }) => outcome));
    expectNear(optima(ours), optima(theirs), 1e-8);
  });
});

test("QPs", () => {
  forAllSizes([13, 40], (make, variables, rows) => {
    const batch = make.qps(5, variables, rows);
    const [ours, theirs] = [wasm.solveQps(batch), solveQps(batch)];
    expect(ours.outcomes).toEqual(theirs.outcomes);
    expectNear([...ours.points.data, ...ours.multipliers.data], [...theirs.points.data, ...theirs.multipliers.data]);
  });
});

test("QPs on simplices", () => {
  forAllSizes([9], (make, dimension) => {
    const batch = make.simplices(5, dimension);
    const [ours, theirs] = [wasm.minimizeOnSimplices(batch), minimizeOnSimplices(batch)];
    expect(ours.outcomes).toEqual(theirs.outcomes);
    expectNear([...ours.points.data, ...ours.values], [...theirs.points.data, ...theirs.values], 1e-7);
  });
});

test.each(["cone", "degenerateCone"])("vertex enumeration of a %s", (kind) => {
  forAllSizes([3, 80], (make, extra, rows) => {
    const A = make[kind](rows, kind === "cone" ? 1 + extra : 3 + extra);
    const [ours, theirs] = [wasm.enumerateCone(A, { equalities: 0, maxRays: 1e5 }), enumerateCone(A)];
    expect(ours.lines.rows).toBe(theirs.lines.rows);
    expect(ours.incidence.map(String).sort()).toEqual(theirs.incidence.map(String).sort());
    expectSamePoints(wasm.fromTable(ours.rays), wasm.fromTable(theirs.rays));
  });
});

test("Quickhull", () => {
  forAllSizes([2, 200], (make, extra, rows) => {
    const A = make.cone(10 + rows, 2 + extra);
    const [ours, theirs] = [wasm.enumerateByQuickhull(A, { equalities: 0, maxRays: 1e5 }), enumerateByQuickhull(A)];
    expect(ours.incidence.map(String).sort()).toEqual(theirs.incidence.map(String).sort());
  });
});

test("polytope cuts", () => {
  forAllSizes([5], (make, dimension) => {
    const { box, map, parts } = make.parts(3, dimension);
    const [ours, theirs] = [wasm.PolytopeStack, PolytopeStack].map((Stack) => {
      const stack = new Stack(dimension, 2);
      const depth = [box, ...parts].filter((rows) => stack.push(rows, map, 0)).length;
      const inner = stack.vertices();
      stack.pop();
      return [[depth], ...inner, ...stack.vertices()];
    });
    expectNear(ours, theirs, 1e-9);
  });
});

test.each([...Object.entries(MAPS), ...Object.entries(FLOWS)])("intervals of %s", (_, tape) => {
  const given = boxes(tape, 101);
  expectNear([...wasm.encloseBoxes(tape, given)], [...encloseBoxes(tape, given)], 1e-14);
});

/** Each state follows the next, so that every size of cell is tried. */
function ring(states, time = []) {
  const names = range(states).map((j) => `x${j}`);
  const formulas = names.map((x, j) => `0.4*${x} - ${names[(j + 1) % states]}^2 + 0.2*sin(${time[0] ?? x})^3`);
  return [`${states} states in a ring`, tapeFrom([...time, ...names], formulas)];
}

test.each([...Object.entries(MAPS), ...[1, 2, 3, 4].map((states) => ring(states))])(
  "runs and faults of a map of %s",
  (_, tape) => {
    const random = seededRandom(1);
    for (const { claim, cost, cells } of [basin(tape, 5000), basin(tape, 5000, random)]) {
      const inverses = (sums) => Array.from(sums, (sum) => 1 / (1 + sum));
      expectNear(inverses(claim.values), inverses(sumRuns(tape, claim.mesh.points, cost)));
      const caps = claim.caps.map((cap) => (cap > 0 && random() < 0.1 ? random() : cap));
      const some = cells.filter((_, k) => k % 29 === 0);
      const answers = [claim, { ...claim, caps }].map((own) => {
        const ours = wasm.findFaults(own, some);
        expect(ours).toEqual(findFaults(own, some));
        return [...ours.faults];
      });
      expect(new Set(answers.flat()).size).toBeGreaterThan(1);
    }
  },
);

test.each([...Object.entries(FLOWS), ring(1, ["t"]), ring(3, ["t"])])(
  "rates and descent in a tube of %s",
  (_, tape) => {
    const { cells, values, demands } = tube(tape, 300);
    expectNear([...wasm.boundRates(cells, values)], [...boundRates(cells, values)]);
    const [ours, theirs] = [wasm.descendValues, descendValues].map((descend) => descend(cells, values, demands, 20));
    expect(ours.iterations).toBe(20);
    expectNear([...ours.values, ...ours.misses], [...theirs.values, ...theirs.misses], 1e-8);
  },
);

test("critical regions", () => {
  forAllSizes([6, 8, 70], (make, parameters, variables, rows) => {
    const [program, activeSets] = make.program(8, { parameters, variables, rows });
    const ours = wasm.buildRegions(program, activeSets);
    expect(ours.map(({ shape }) => shape)).toEqual(Array(8).fill("full"));
    expect(ours).toEqual(buildRegions(program, activeSets));
  });
});

test("point location", () => {
  forAllSizes([7, 9], (make, depth, dimension) => {
    const [regions, points] = make.partition(depth, dimension, 30);
    // Without its last cell, the partition has a hole.
    const holed = { ...regions, starts: regions.starts.slice(0, -1) };
    const [ours, theirs] = [wasm.locatePoints(holed, points, 0.01), locatePoints(holed, points, 0.01)];
    expect(ours.regions).toEqual(theirs.regions);
    expectNear([...ours.excesses], [...theirs.excesses]);
  });
});

test("Lyapunov differences", () => {
  forAllSizes([6], (make, dimension) => {
    const batch = make.differences(20, dimension);
    const [ours, theirs] = [wasm.boundDifferences(batch), boundDifferences(batch)];
    expect(ours.signs).toEqual(theirs.signs);
    expectNear([[...ours.bounds], [...ours.witnesses.data]], [[...theirs.bounds], [...theirs.witnesses.data]], 1e-9);
  });
});
