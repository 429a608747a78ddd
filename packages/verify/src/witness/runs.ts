// Runs of the loop that show a claim false at a scale which no tolerance of the floating-point check can see.
import { Cell, exact } from "@polylaw/checker/internal";
import { type AnyController, evaluate, openLoopOf } from "@polylaw/controller/internal";
import {
  addScaled,
  apply,
  dot,
  dotSize,
  type Inequalities,
  identity,
  largest,
  scaled,
  type Vector,
  WITNESS_TOLERANCE,
} from "@polylaw/numerics/internal";
import type { ResolvedMpc } from "@polylaw/problem/internal";
import { modeAt } from "@polylaw/systems";
import type { ClosedLoopMode, ClosedLoopSystem } from "../closed-loop-system.js";
import { CellLp } from "./cell-lp.js";
import { centredBox, shapeOf } from "./shapes.js";

const STEPS = 4000;
const LONGEST_PERIOD = 64;
const MOST_CENTRES = 50;
/** A run that comes within this share of its start approaches the origin. */
const SHRINKING = 1e-3;

/** The next state, by the region that the state passes least. */
function stepOf(modes: readonly ClosedLoopMode[], sizes: Vector, x: Vector): Vector {
  let [nearest, least] = [modes[0], Infinity];
  for (const mode of modes) {
    const { A, b } = mode.region;
    let excess = 0;
    for (let i = 0; i < b.length && excess < least; i++)
      excess = Math.max(excess, (dot(A[i], x) - b[i]) / dotSize(A[i], sizes) || 0);
    if (excess < least) [nearest, least] = [mode, excess];
  }
  return addScaled(apply(nearest.A, x), 1, nearest.f);
}

const sizeOf = (x: Vector, sizes: Vector): number => largest(x.map((entry, j) => entry / sizes[j]));

function approaches(step: (x: Vector) => Vector | undefined, start: Vector, sizes: Vector): boolean {
  const peaks = [0, 0, 0, 0];
  let x: Vector | undefined = start;
  for (let k = 0; k < STEPS; k++, x = step(x)) {
    if (!x) return false;
    if (sizeOf(x, sizes) < SHRINKING) return true;
    const quarter = Math.floor((4 * k) / STEPS);
    peaks[quarter] = Math.max(peaks[quarter], sizeOf(x, sizes));
  }
  return Math.min(peaks[2], peaks[3]) < (1 - WITNESS_TOLERANCE.clear) * peaks[1] || peaks[3] < 0.999 * peaks[2];
}

const startsAt = (sizes: Vector): Vector[] =>
  [...identity(sizes.length), sizes.map(() => 1)].flatMap((axis) =>
    [1, -1].map((sign) => axis.map((entry, j) => sign * entry * sizes[j])),
  );

const modesNear = ({ modes }: ClosedLoopSystem, sizes: Vector): ClosedLoopMode[] =>
  modes.filter(({ region: { A, b } }) => A.every((row, i) => b[i] >= -1e6 * dotSize(row, sizes)));

/** A state of about the given sizes, whose run does not come to approach the origin. */
export function stalledRun(system: ClosedLoopSystem, sizes: Vector): Vector | undefined {
  const near = modesNear(system, sizes);
  if (near.length === 0) return undefined;
  return startsAt(sizes).find((start) => !approaches((x) => stepOf(near, sizes, x), start, sizes));
}

/** A state from which the optimum approaches the origin, and the law that stands for it does not. */
export function stalledReduction(system: ClosedLoopSystem, shipped: AnyController, sizes: Vector): Vector | undefined {
  const { modes } = openLoopOf(shipped.problem as ResolvedMpc);
  const step = (x: Vector): Vector | undefined => {
    const [found] = x.every(Number.isFinite) ? evaluate(shipped, [x]) : [];
    return found ? apply(modeAt(modes, x).next, [...x, 1, ...found.u]) : undefined;
  };
  for (const power of [1, 2, 3]) {
    const own = scaled(sizes, SHRINKING ** power);
    const near = modesNear(system, own);
    const optimal = (x: Vector): Vector | undefined => (step(x) ? stepOf(near, own, x) : undefined);
    const start = startsAt(own).find(
      (x) => near.length > 0 && !approaches(step, x, own) && approaches(optimal, x, own),
    );
    if (start) return start;
  }
  return undefined;
}

/**
 * The suspect, or the centre of one of some sets, if it is near them and a successor is not. At a sharp corner, their rows
 * do not tell.
 */
export function jumpOut(
  { modes, disturbance }: ClosedLoopSystem,
  sets: readonly Inequalities[],
  sizes: Vector,
  suspect: Vector | undefined,
): Vector | undefined {
  const lp = new CellLp();
  const isNear = (point: Vector, share: number): boolean => {
    const box = { min: addScaled(point, -share, sizes), max: addScaled(point, share, sizes) };
    return sets.some(({ A, b }) => {
      lp.load(
        new Cell(
          box,
          A.map((row, i) => exact([...row, -b[i]])),
        ),
      );
      return !(lp.depth(Infinity) > lp.uncertainty + WITNESS_TOLERANCE.feasible);
    });
  };
  const around = centredBox(scaled(sizes, 2));
  const centres = sets.slice(0, MOST_CENTRES).map((set) => shapeOf(set, around, lp)?.centre ?? []);
  const jumps = (x: Vector): boolean =>
    disturbance.some((w) => !isNear(addScaled(stepOf(modes, sizes, x), 1, w), SHRINKING));
  return [suspect ?? [], ...centres].find((x) => x.length > 0 && isNear(x, WITNESS_TOLERANCE.widest) && jumps(x));
}

/** Whether the run from a state comes back to it, under no disturbance or under one that stays the same. */
export function isPeriodic({ modes, disturbance }: ClosedLoopSystem, sizes: Vector, start: Vector): boolean {
  return disturbance.some((w) => {
    for (let [step, x] = [0, start]; step < LONGEST_PERIOD; step++) {
      x = addScaled(stepOf(modes, sizes, x), 1, w);
      if (sizeOf(addScaled(x, -1, start), sizes) < WITNESS_TOLERANCE.thick) return true;
    }
    return false;
  });
}
