// An outer bound of the minimal robust invariant set F, within a distance e in the infinity norm.
// Each method finds part of F, widens it by e, and takes the largest invariant set within that, which must hold F.

import { Cell, Polyhedron, toCellRows } from "@polylaw/geometry";
import { oneNorm } from "@polylaw/geometry/internal";
import {
  addScaled,
  apply,
  combine,
  deltaOf,
  dot,
  filled,
  type Inequalities,
  InfeasibleError,
  InputError,
  identity,
  isStable,
  largestEntry,
  type Matrix,
  multiply,
  seededRandom,
  TOLERANCE,
  times,
  type Vector,
  Watch,
} from "@polylaw/numerics";
import { nextState } from "../plant.js";
import { invariantPolyhedron } from "./convex-invariant.js";
import { invariantUnion } from "./escapes.js";
import { stepper } from "./forward.js";
import {
  type Effort,
  type FoundSet,
  furthest,
  MAX_PIECES,
  rowsOf,
  type System,
  statesOf,
  toPolyhedron,
} from "./system.js";

const MAX_POINTS = 50_000;
const MAX_TERMS = 100_000;
/** A set that grows to this many times the disturbance is taken to grow for ever. */
const MAX_GROWTH = 1e9;
/** The shares of the accuracy at which the growth of the part of F stops, each tried in turn. */
const SHARES = [1 / 4, 1 / 16, 1 / 64, 1 / 256];

/** A point of a convex set that is far along a direction. */
type Oracle = (direction: Vector, known: Matrix) => Vector;

interface Hull {
  readonly points: Matrix;
  readonly rows: Inequalities;
  readonly finished: boolean;
}

/** Adds the oracle's points to a hull until none lies beyond a facet by more than the tolerance. */
async function growHull(
  start: Matrix,
  oracle: Oracle,
  tolerance: number,
  { steps, watch, onBound }: Effort,
): Promise<Hull> {
  for (let [step, found] = [0, start]; ; step++) {
    const hull = Polyhedron.fromGenerators({ vertices: found });
    const [points, rows] = [hull.generators(watch).vertices, rowsOf(hull, watch)];
    const beyond = new Map<string, Vector>();
    rows.A.forEach((row, i) => {
      const point = oracle(row, points);
      if (dot(row, point) - rows.b[i] > tolerance * oneNorm(row))
        beyond.set(`${point.map((entry) => Math.round(entry / tolerance))}`, point);
    });
    found = [...points, ...beyond.values()];
    const runaway = found.length > MAX_POINTS || largestEntry(found) > MAX_GROWTH * tolerance;
    onBound?.("inner", step, () => [rows]);
    if (beyond.size === 0 || step === steps || runaway) return { points, rows, finished: beyond.size === 0 };
    await watch.pause({ stage: "points", done: points.length, total: found.length });
  }
}

/** F is the sum of A^k W over all k, so its extreme points are sums of those of the terms. */
function seriesOracle({ modes: [mode], disturbance }: System): Oracle {
  if (!isStable(deltaOf(mode))) throw new InfeasibleError("the system is not stable, so no bounded set is invariant");
  const powers: Matrix[] = [identity(mode.A.length)];
  while (largestEntry(powers[powers.length - 1]) > TOLERANCE.cancelled && powers.length < MAX_TERMS)
    powers.push(multiply(mode.A, powers[powers.length - 1]));
  const terms = powers.map((power) => disturbance.map((w) => apply(power, w)));
  const ones = filled(terms.length, 1);
  return (direction) =>
    combine(
      ones,
      terms.map((term) => furthest(term, direction)),
    );
}

/** The furthest point that one step reaches from the known ones. */
function stepOracle({ modes, disturbance }: System): Oracle {
  return (direction, known) => {
    const images = modes.map((mode) => nextState(mode, furthest(known, combine(direction, mode.A)), []));
    return addScaled(furthest(images, direction), 1, furthest(disturbance, direction));
  };
}

/** The largest invariant set within the oracle's set, widened by the accuracy. */
async function invariantAround(
  system: System,
  oracle: Oracle,
  accuracy: number,
  { steps, watch }: Effort,
): Promise<FoundSet | null> {
  // What is found on the way here bounds F from neither side.
  const effort = { steps, watch };
  // Random widths keep the points out of common planes.
  const random = seededRandom(7);
  const widened: Oracle = (direction) =>
    oracle(direction, []).map((entry, j) => entry + accuracy * Math.sign(direction[j]) * (1 - 0.1 * random()));
  const axes = identity(statesOf(system));
  const hull = await growHull(
    [...axes, ...times(axes, -1)].map((axis) => widened(axis, [])),
    widened,
    0.6 * accuracy,
    effort,
  );
  const found = hull.finished ? await invariantPolyhedron(system, hull.rows, effort) : null;
  return found?.finished && found.pieces.length > 0 ? { ...found, bound: "outer" } : null;
}

async function linearBound(system: System, accuracy: number, effort: Effort): Promise<FoundSet> {
  const oracle = seriesOracle(system);
  const outer = await invariantAround(system, oracle, accuracy, effort);
  if (outer) return outer;
  const part = await growHull([oracle(filled(statesOf(system), 1), [])], oracle, accuracy, effort);
  return { pieces: [part.rows], bound: "inner", steps: effort.steps, finished: false };
}

/** For a polytopic system, F is the least convex invariant set. */
async function polytopicBound(system: System, accuracy: number, effort: Effort): Promise<FoundSet> {
  let part: Hull = { points: system.disturbance, rows: { A: [], b: [] }, finished: true };
  for (const share of SHARES) {
    part = await growHull(part.points, stepOracle(system), share * accuracy, effort);
    if (!part.finished) break;
    const { points } = part;
    const outer = await invariantAround(system, (direction) => furthest(points, direction), accuracy, effort);
    if (outer) return outer;
  }
  return { pieces: [part.rows], bound: "inner", steps: effort.steps, finished: false };
}

function widenedRows(set: Polyhedron, width: number, watch: Watch): Inequalities {
  const [min, max] = [-width, width].map((side) => filled(set.ambientDimension, side));
  return rowsOf(set.minkowskiSum(Polyhedron.fromConstraints({ min, max }), watch), watch);
}

/** Sets that the origin can reach, added until each new one lies within the tolerance of the others. */
async function reachedFromOrigin(
  system: System,
  tolerance: number,
  { steps, watch, onBound }: Effort,
): Promise<{ sets: Polyhedron[]; finished: boolean }> {
  const states = statesOf(system);
  const frame = { centre: filled(states), halfWidth: filled(states, largestEntry(system.disturbance) + tolerance) };
  const next = stepper(system, watch);
  const cellAround = (set: Polyhedron, width: number): Cell | null =>
    Cell.from(toCellRows(widenedRows(set, width, watch), frame));
  let known: { set: Polyhedron; core: Cell; halo: Cell }[] = [];
  let newest = [Polyhedron.fromGenerators({ vertices: [filled(states)] })];
  for (let step = 0; newest.length > 0 && step < steps && known.length <= MAX_PIECES; step++) {
    const added = newest.filter((set) => {
      const [core, halo] = [cellAround(set, tolerance / 100), cellAround(set, tolerance)];
      if (!core || !halo || core.outside(known.map((other) => other.halo)).length === 0) return false;
      known = [{ set, core, halo }, ...known.filter((other) => other.core.outside([core]).length > 0)];
      return true;
    });
    if (known.some(({ core }) => Math.max(...core.box) > Math.sqrt(MAX_GROWTH))) break;
    onBound?.("inner", step, () => known.map(({ set }) => rowsOf(set, Watch.over())));
    newest = added.flatMap(next);
    await watch.pause({ stage: "steps", done: step, total: steps });
  }
  return { sets: known.map(({ set }) => set), finished: newest.length === 0 };
}

/** For a piecewise affine system, F is all that the origin can reach. */
async function piecewiseBound(system: System, accuracy: number, effort: Effort): Promise<FoundSet> {
  const { watch, steps } = effort;
  const origin = filled(statesOf(system));
  // Often the disturbance never drives the state out of the linear mode around the origin.
  const central = system.modes.find(
    ({ region, f }) => region.b.every((bound) => bound > 0) && f.every((entry) => entry === 0),
  );
  if (central && isStable(deltaOf(central))) {
    const found = await linearBound({ ...system, modes: [central] }, accuracy, { steps, watch });
    const [region, set] = [central.region, found.pieces[0]].map((rows) => toPolyhedron(rows, origin.length));
    if (found.finished && region.contains(set, watch)) return found;
  }
  let sets: Polyhedron[] = [];
  for (const share of SHARES.slice(0, -1)) {
    const reached = await reachedFromOrigin(system, share * accuracy, effort);
    sets = reached.sets;
    if (!reached.finished) break;
    const found = await invariantUnion(
      system,
      sets.map((set) => widenedRows(set, accuracy, watch)),
      { steps, watch },
    );
    if (found.finished && found.pieces.some((piece) => toPolyhedron(piece, origin.length).contains(origin, watch)))
      return { ...found, bound: "outer" };
  }
  return { pieces: sets.map((set) => rowsOf(set, watch)), bound: "inner", steps, finished: false };
}

/** The system has no input, and its limits play no part. */
export function minimalInvariantSet(system: System, accuracy: number, effort: Effort): Promise<FoundSet> {
  if (!system.piecewise && system.modes.length === 1) return linearBound(system, accuracy, effort);
  if (!Polyhedron.fromGenerators({ vertices: system.disturbance }).contains(filled(statesOf(system)), effort.watch)) {
    throw new InputError("disturbance", "must hold zero, for the minimal invariant set of a system with several modes");
  }
  return (system.piecewise ? piecewiseBound : polytopicBound)(system, accuracy, effort);
}
