// An outer bound of the minimal robust invariant set F, within a distance e in the infinity norm.
// Each method finds part of F, widens it by e, and takes the largest invariant set within that, which must hold F.

import { Cell, Polyhedron, toCellRows } from "@polylaw/geometry";
import { oneNorm } from "@polylaw/geometry/internal";
import {
  addScaled,
  combine,
  deltaOf,
  dot,
  entrywise,
  filled,
  type Inequalities,
  InfeasibleError,
  InputError,
  identity,
  isStable,
  largest,
  largestEntry,
  type Matrix,
  scaled,
  seededRandom,
  TOLERANCE,
  times,
  type Vector,
  Watch,
} from "@polylaw/numerics";
import { nextState } from "../plant.js";
import { carryBack, invariantPolyhedron, withoutRedundancy } from "./convex-invariant.js";
import { invariantUnion } from "./escapes.js";
import { stepper } from "./forward.js";
import { seriesOracle } from "./series.js";
import { strideLoop, stridesOf, stridesToDecay } from "./strides.js";
import {
  type Effort,
  type FoundSet,
  furthest,
  isLinear,
  MAX_PIECES,
  rowsOf,
  type System,
  statesOf,
  toPolyhedron,
} from "./system.js";

const MAX_POINTS = 50_000;
/** A set that grows to this many times the disturbance is taken to grow for ever. */
const MAX_GROWTH = 1e9;
/** The shares of the accuracy at which the growth of the part of F stops, each tried in turn. */
const SHARES = [1 / 4, 1 / 16, 1 / 64, 1 / 256];
/** The same for the error of a linear loop's strides. */
const STRIDE_SHARES = [1 / 2, 1 / 8, 1 / 32, 0];
/** The share of its size to which a set is first measured. */
const ROUGH_SHARE = 1e-3;
/** The default accuracy, as a share of the largest disturbance. */
const DEFAULT_ACCURACY = 0.05;
/** For a linear loop, as shares of its set's half-widths. */
const DEFAULT_SHARES = [0.005, 0.01, 0.02, 0.03];
const COARSEST_SHARE = 0.05;
const MOST_DEFAULT_ROWS = 100_000;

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

/** The furthest point that one step reaches from the known ones. */
function stepOracle({ modes, disturbance }: System): Oracle {
  return (direction, known) => {
    const images = modes.map((mode) => nextState(mode, furthest(known, combine(direction, mode.A)), []));
    return addScaled(furthest(images, direction), 1, furthest(disturbance, direction));
  };
}

/** A polytope that holds the oracle's set with room to spare, and lies within the accuracy of it. */
function widenedHull(oracle: Oracle, states: number, accuracy: number, { steps, watch }: Effort): Promise<Hull> {
  // Random widths keep the points out of common planes.
  const random = seededRandom(7);
  const widened: Oracle = (direction) =>
    oracle(direction, []).map((entry, j) => entry + accuracy * Math.sign(direction[j]) * (1 - 0.1 * random()));
  const axes = identity(states);
  const start = [...axes, ...times(axes, -1)].map((axis) => widened(axis, []));
  // What is found on the way here bounds F from neither side.
  return growHull(start, widened, 0.6 * accuracy, { steps, watch });
}

const plainAccuracy = (disturbance: Matrix): number => DEFAULT_ACCURACY * largestEntry(disturbance);

const isBound = ({ finished, pieces }: FoundSet): boolean => finished && pieces.length > 0;

function halfWidthsOf(A: Matrix, disturbance: Matrix): Vector {
  const oracle = seriesOracle(A, disturbance, ROUGH_SHARE);
  return identity(A.length).map((axis, j) => (oracle(axis)[j] - oracle(scaled(axis, -1))[j]) / 2);
}

/** The finest default that keeps the work in bounds. A hull has about (9 / share)^((n - 1) / 2) facets, and each is carried back. */
function defaultShare(A: Matrix): number {
  const rowsAt = (share: number): number =>
    (9 / share) ** ((A.length - 1) / 2) * stridesToDecay(A, STRIDE_SHARES[0] * share, MOST_DEFAULT_ROWS);
  return DEFAULT_SHARES.find((share) => rowsAt(share) <= MOST_DEFAULT_ROWS) ?? COARSEST_SHARE;
}

/** For each coordinate, a twentieth of the largest disturbance, or of the set's half-width if that is less; but at least a share of the latter. */
function defaultAccuracy(A: Matrix, halfWidths: Vector, disturbance: Matrix): Vector {
  const share = defaultShare(A);
  const size = largestEntry(disturbance);
  return halfWidths.map((half) =>
    half > TOLERANCE.flat * size
      ? Math.max(share * half, DEFAULT_ACCURACY * Math.min(size, half))
      : DEFAULT_ACCURACY * size,
  );
}

async function linearBound(system: System, accuracy: number | undefined, effort: Effort): Promise<FoundSet> {
  const [mode] = system.modes;
  if (!isStable(deltaOf(mode))) throw new InfeasibleError("the system is not stable, so no bounded set is invariant");
  const { watch, steps, onBound } = effort;
  const halfWidths = halfWidthsOf(mode.A, system.disturbance);
  const units =
    accuracy === undefined ? defaultAccuracy(mode.A, halfWidths, system.disturbance) : halfWidths.map(() => accuracy);
  // From here on, the accuracy is the unit of each coordinate.
  const perUnit = units.map((unit) => 1 / unit);
  const A = mode.A.map((row, i) => scaled(entrywise(row, units), perUnit[i]));
  const disturbance = system.disturbance.map((w) => entrywise(addScaled(w, 1, mode.f), perUnit));
  const loop = { modes: [{ A, f: filled(A.length) }], disturbance };
  const inUnits = (set: Inequalities): Inequalities => ({ A: set.A.map((row) => entrywise(row, perUnit)), b: set.b });
  const share = 1 / Math.max(1, largest(entrywise(halfWidths, perUnit)));
  const oracle = seriesOracle(A, disturbance, share / 16);

  const hull = await widenedHull(oracle, A.length, 1, effort);
  // Strides that are too coarse leave no invariant set in the hull. The last are single steps.
  for (const factor of hull.finished ? STRIDE_SHARES : []) {
    const nextStride = stridesOf(A, factor * share);
    const found = await carryBack(() => strideLoop(loop, nextStride()), hull.rows, { steps, watch });
    if (isBound(found))
      return { ...found, pieces: [inUnits(withoutRedundancy(found.pieces[0], A.length))], bound: "outer" };
    if (!found.finished) break;
  }
  const part = await growHull([oracle(filled(A.length, 1))], oracle, 1, {
    steps,
    watch,
    onBound: (bound, step, pieces) => onBound?.(bound, step, () => pieces().map(inUnits)),
  });
  return { pieces: [inUnits(part.rows)], bound: "inner", steps, finished: false };
}

/** For a polytopic system, F is the least convex invariant set. */
async function polytopicBound(system: System, accuracy: number, effort: Effort): Promise<FoundSet> {
  let part: Hull = { points: system.disturbance, rows: { A: [], b: [] }, finished: true };
  for (const share of SHARES) {
    part = await growHull(part.points, stepOracle(system), share * accuracy, effort);
    if (!part.finished) break;
    const { points } = part;
    const { steps, watch } = effort;
    const hull = await widenedHull((direction) => furthest(points, direction), statesOf(system), accuracy, effort);
    const found = hull.finished && (await invariantPolyhedron(system, hull.rows, { steps, watch }));
    if (found && isBound(found)) return { ...found, bound: "outer" };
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
async function piecewiseBound(system: System, asked: number | undefined, effort: Effort): Promise<FoundSet> {
  const { watch, steps } = effort;
  const accuracy = asked ?? plainAccuracy(system.disturbance);
  const origin = filled(statesOf(system));
  // Often the disturbance never drives the state out of the linear mode around the origin.
  const central = system.modes.find(
    ({ region, f }) => region.b.every((bound) => bound > 0) && f.every((entry) => entry === 0),
  );
  if (central && isStable(deltaOf(central))) {
    const found = await linearBound({ ...system, modes: [central] }, asked, { steps, watch });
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

/** The system has no input, and its limits play no part. By default, a linear one's accuracy follows the size of its set. */
export function minimalInvariantSet(system: System, accuracy: number | undefined, effort: Effort): Promise<FoundSet> {
  if (isLinear(system)) return linearBound(system, accuracy, effort);
  if (!Polyhedron.fromGenerators({ vertices: system.disturbance }).contains(filled(statesOf(system)), effort.watch)) {
    throw new InputError("disturbance", "must hold zero, for the minimal invariant set of a system with several modes");
  }
  return system.piecewise
    ? piecewiseBound(system, accuracy, effort)
    : polytopicBound(system, accuracy ?? plainAccuracy(system.disturbance), effort);
}
