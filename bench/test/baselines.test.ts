// Each kernel and its baseline give the same answers, so the benchmark compares like with like.
import * as wasm from "@polylaw/kernels";
import fc from "fast-check";
import { expect, test } from "vitest";
import { expectNear, expectSamePoints } from "../../test-support/near.js";
import { enumerateCone } from "../baselines/enumeration.js";
import { locatePoints } from "../baselines/location.js";
import { maximizeEach } from "../baselines/lp.js";
import { boundDifferences } from "../baselines/lyapunov.js";
import { minimizeOnSimplices, solveQps } from "../baselines/qp.js";
import { buildRegions } from "../baselines/regions.js";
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
