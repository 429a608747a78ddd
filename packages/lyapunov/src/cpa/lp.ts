// The LP of Giesl and Hafstein, on their triangulation: an even grid, with a fan of simplices at the equilibrium.
import {
  addScaled,
  apply,
  filled,
  LimitError,
  range,
  type SparseRow,
  solveSparseLp,
  sparseRow,
  type Vector,
} from "@polylaw/numerics";
import { type Box, enclose } from "@polylaw/systems";
import type { Mesh } from "@polylaw/verify";
import { rowOf } from "../linear.js";
import { halvingsFor, refineEvenly } from "../meshes/refiner.js";
import type { Task } from "../method.js";
import { CpaCandidate, type Region, roundedValue } from "./candidate.js";
import type { Centre } from "./equilibrium.js";

/** What HiGHS solves in about a minute. */
const MAX_CELLS = 13_000;
const FIRST_GRID = 8;
/** By the number of states, the half-width of a box of finer cells around the origin, in their own cells. */
const NEAR = [16, 16, 4, 2];
/** The share of the linear part's decay that is asked for. */
const ASKED = 0.1;
const PRICES = { slope: 1e-3, value: 1e-6 };
const ABOVE_NORM = 1.01;

/**
 * The cells beside the origin, once they are inside the core, are halved only on their far faces. If the grid is too coarse
 * for that, it goes on being halved in ever smaller boxes around the origin.
 */
function triangulate(candidate: CpaCandidate, halvings: number): Set<number> {
  const { mesh } = candidate;
  const fan = new Set<number>();
  const spread = (cell: number, splits: number): void => {
    if (splits <= 0) return void fan.add(cell);
    const child = mesh.split(cell, 1, 2 + ((splits - 1) % (mesh.axes - 1)));
    for (const half of [child, child + 1]) spread(half, splits - 1);
  };
  const near = Math.min(2 ** halvings, NEAR[mesh.axes - 1]);
  const sides = candidate.centre.normalised.walls.slice(0, 2 * mesh.axes);
  const isNear = (cell: number, level: number): boolean =>
    mesh.cornersOf(cell).every((point) => Math.max(...apply(sides, mesh.pointAt(point))) < 1.001 * near * 0.5 ** level);
  for (let level = 0; (level <= halvings || fan.size === 0) && mesh.cellCount <= MAX_CELLS; level++) {
    refineEvenly(mesh, level, (cell) => !fan.has(cell) && (level <= halvings || isNear(cell, level)));
    candidate.followRuns();
    const inner = mesh.cells().filter((cell) => candidate.norms[mesh.corner(cell, 0)] === 0);
    // The first cells outside the core must be small beside their distance from the origin.
    const reach = (0.999 * candidate.centre.core.radius) / Math.max(1, near / 2 ** Math.max(1, halvings - level));
    if (fan.size === 0 && inner.every((cell) => mesh.greatest(cell, candidate.norms) < reach))
      for (const cell of inner) spread(cell, (halvings - level) * (mesh.axes - 1));
  }
  candidate.followRuns();
  return fan;
}

/** Outside the core, a point in the middle of a cell's edge has the mean of that edge's values. */
function continuityRows({ mesh, norms, centre }: CpaCandidate): SparseRow[] {
  const edges = new Set(
    mesh.cells().flatMap((cell) => mesh.cornersOf(cell).flatMap((a, _, all) => all.map((b) => `${a} ${b}`))),
  );
  return range(mesh.pointCount).flatMap((point) => {
    const [a, b] = mesh.parents.subarray(2 * point);
    const signs = a !== b && norms[point] > centre.core.radius && edges.has(`${a} ${b}`) ? [1, -1] : [];
    return signs.map((sign) => rowOf(0, [point, -2 * sign], [a, sign], [b, sign]));
  });
}

/** The unknowns are each point's value, the slack of its decrease condition, and a bound on V's slope along each axis. */
function rowsOf(candidate: CpaCandidate, fan: ReadonlySet<number>): SparseRow[] {
  const { mesh, norms } = candidate;
  const { normalised, core, decay } = candidate.centre;
  const [count, axes] = [mesh.pointCount, range(mesh.axes)];
  const images = range(count).map((k) =>
    enclose(normalised.tape, mesh.pointAt(k), mesh.pointAt(k)).values.map(([low]) => low),
  );
  const spreads = new Map<number, Vector>();
  const rows = new Map<string, SparseRow>();
  for (const cell of mesh.cells().filter((own) => candidate.converges(own) && !fan.has(own))) {
    const corners = mesh.cornersOf(cell);
    for (const [k, to] of corners.slice(1).entries()) {
      const side = addScaled(mesh.pointAt(to), -1, mesh.pointAt(corners[k])).map(Math.abs);
      const axis = side.indexOf(Math.max(...side));
      const boundSlope = (a: number, b: number): unknown =>
        rows.set(`${a} ${b}`, rowOf(0, [a, 1], [b, -1], [2 * count + axis, side[axis]]));
      boundSlope(corners[k], to);
      boundSlope(to, corners[k]);
    }
    for (const point of candidate.isInCore(cell) ? [] : corners) {
      const before = spreads.get(point) ?? filled(mesh.axes);
      const along = (j: number): number[] => corners.map((other) => Math.abs(images[other][j] - images[point][j]) / 2);
      const spread = before.map((most, j) => Math.max(most, ...along(j)));
      spreads.set(point, spread);
    }
  }
  const decreases = [...spreads].flatMap(([point, spread]) => {
    const found = mesh.locate(images[point]);
    if (!found || !candidate.converges(found.cell)) return [];
    const next = mesh.cornersOf(found.cell).map((corner, k): [number, number] => [corner, -found.weights[k]]);
    const errors = axes.map((j): [number, number] => [2 * count + j, -spread[j]]);
    return sparseRow(-ASKED * (1 - decay) * norms[point], [[point, 1], [count + point, 1], ...next, ...errors]);
  });
  const bounds = range(count).flatMap((k) => [
    sparseRow(-ABOVE_NORM * norms[k], [[k, 1]]),
    ...(norms[k] <= core.radius ? [sparseRow(ABOVE_NORM * norms[k], [[k, -1]])] : []),
    sparseRow(0, [[count + k, 1]]),
  ]);
  const slopeSigns = axes.map((j) => sparseRow(0, [[2 * count + j, 1]]));
  return [...rows.values(), ...decreases, ...bounds, ...continuityRows(candidate), ...slopeSigns];
}

/** The grid is halved for as long as HiGHS can take it. A decrease that cannot be had is missed at a price, and the check then leaves that part out. */
export async function regionFromLp(centre: Centre, box: Box, { options, watch }: Task): Promise<Region> {
  let best: Region | undefined;
  const roots: Mesh = centre.normalised.newMesh();
  const first = halvingsFor(options.grid ?? FIRST_GRID, roots, MAX_CELLS);
  for (let halvings = first; roots.roots * 2 ** (halvings * roots.axes) <= MAX_CELLS; halvings++) {
    const candidate = new CpaCandidate(centre, watch);
    const fan = triangulate(candidate, halvings);
    const { pointCount, axes } = candidate.mesh;
    await watch.pause({ stage: "cells", done: candidate.mesh.cellCount, total: MAX_CELLS });
    const misses = range(pointCount).map(
      (k) => -1 / pointCount / Math.max(candidate.norms[k], centre.core.radius) ** (axes + 1),
    );
    const objective = [...filled(pointCount, -PRICES.value / pointCount), ...misses, ...filled(axes, -PRICES.slope)];
    if (fan.size === 0) continue;
    const program = { objective: objective.map((price) => price * pointCount), rows: rowsOf(candidate, fan) };
    const found = await solveSparseLp(program, watch);
    if (!found) continue;
    for (const k of range(pointCount))
      if (candidate.values[k] < Infinity)
        candidate.values[k] = roundedValue(Math.max(found.point[k], ABOVE_NORM * candidate.norms[k]));
    const region = candidate.region(box);
    if (region.volume > (best?.volume ?? 0)) best = region;
    if (region.volume > 0.98 * region.attractedVolume) break;
  }
  if (!best)
    throw new LimitError(
      "size",
      `the LP proves nothing on a grid of up to ${MAX_CELLS} cells; the route trajectories has no LP`,
    );
  return best;
}
