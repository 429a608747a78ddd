// Runs of the online loop between extremes, to see how far its transients go.
import { openLoopOf } from "@polylaw/controller/internal";
import {
  addScaled,
  apply,
  filled,
  largest,
  type Matrix,
  range,
  seededRandom,
  solveLeastDistance,
  type Vector,
  type Watch,
} from "@polylaw/numerics/internal";
import type { Whitened } from "@polylaw/parametric";
import { normalFormOf, type ResolvedMpc } from "@polylaw/problem/internal";

/** Each run's amplitude. A smaller step may be feasible, or stable, where a larger one is not. */
const SHARES = [1, 1, 1, 1, 1, 1, 1 / 2, 1 / 4, 1 / 16, 1 / 64, 1 / 256];
const LEGS = 3;
/** The steps of a leg. A large program gets fewer, by the entries of its rows. */
const STEPS = { least: 12, most: 60, entries: 3e5 };
/** A leg that ends this many times as far out as it was in its first half has diverged. */
const DIVERGED = 5;

export interface Extremes {
  /** In absolute units. The runs start within them, and the signals that the loop does not move jump between them. */
  readonly min: Vector;
  readonly max: Vector;
  /** The entries that start at an extreme in every second run. The others start at rest. */
  readonly isDisplaced: readonly boolean[];
}

/** How far each entry of the parameter gets from the operating point. A leg ends where its program is infeasible. */
export function peaksOf(problem: ResolvedMpc, program: Whitened, extremes: Extremes, watch: Watch): Vector {
  const { layout, origin } = normalFormOf(problem);
  const [{ next }] = openLoopOf(problem).modes;
  const { M, D, C, E, variables } = program;
  const { min, max, isDisplaced } = extremes;
  const random = seededRandom(1);
  const rest = origin.parameter.map((value, j) => Math.min(Math.max(value, min[j]), max[j]));
  const distances = (z: Vector): number[] => addScaled(z, -1, origin.parameter).map(Math.abs);
  const further = (first: Vector, second: Vector): number[] => first.map((own, j) => Math.max(own, second[j]));
  const spread = (peaks: Vector): number =>
    largest(peaks.slice(0, layout.states).map((own, j) => own / (max[j] - min[j] || Infinity)));
  const corner = (share: number): number[] =>
    rest.map((value, j) => {
      const bound = layout.variableBounds[j - layout.bounds.start];
      const isUpper = bound ? bound.sign > 0 : random() < 0.5;
      return value + (bound ? 1 : share) * ((isUpper ? max[j] : min[j]) - value);
    });
  const steps = Math.max(STEPS.least, Math.min(STEPS.most, Math.floor(STEPS.entries / (M.length * variables + 1))));

  let peaks: Vector = filled(layout.length);
  let ends: (Vector | undefined)[] = [];
  for (let leg = 0; leg < LEGS; leg++) {
    const runs = SHARES.map((share, r) => {
      const isFresh = r % 2 === 1 && isDisplaced.includes(true);
      const moved = (j: number, value: number): number =>
        isFresh ? (isDisplaced[j] ? value : rest[j]) : (ends[r] ?? rest)[j];
      const z: Vector = corner(share).map((value, j) => (j < layout.reference.start ? moved(j, value) : value));
      return { z, isLive: true, seen: [] as Vector[] };
    });
    for (let step = 0; step < steps; step++) {
      watch.check();
      const live = runs.filter(({ isLive }) => isLive);
      if (live.length === 0) break;
      const points: Matrix = live.map(({ z }) => [...z, 1]);
      const bounds = points.map((p) => apply(D, p));
      const answers = M.length > 0 ? solveLeastDistance(M, variables, bounds) : undefined;
      for (const [r, run] of live.entries()) {
        const answer = answers?.[r];
        if (answer && answer.status !== "optimal") {
          run.isLive = false;
          continue;
        }
        run.seen.push(distances(run.z));
        const u = addScaled(apply(E, points[r]), 1, apply(C, answer?.point ?? filled(variables)));
        run.z = apply(next, [...points[r], ...u]);
        run.isLive = run.z.every(Number.isFinite);
      }
    }
    ends = runs.map(({ z, isLive, seen }) => {
      if (seen.length === 0) return undefined;
      const [early, whole] = [range(Math.ceil(seen.length / 2) + 1).map((k) => seen[k] ?? seen[0]), seen].map((own) =>
        own.reduce(further),
      );
      if (spread(whole) > Math.max(1, DIVERGED * spread(early))) return undefined;
      peaks = further(peaks, whole);
      return isLive ? z : undefined;
    });
  }
  return peaks;
}
