// Runs of the loop that show a claim false at a scale which no tolerance of the floating-point check can see.
import {
  addScaled,
  apply,
  dot,
  dotSize,
  identity,
  largest,
  type Vector,
  WITNESS_TOLERANCE,
} from "@polylaw/numerics/internal";
import type { ClosedLoopMode, ClosedLoopSystem } from "../closed-loop-system.js";

const STEPS = 4000;
const LONGEST_PERIOD = 64;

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

/** A state of about the given sizes, whose run does not come to approach the origin. */
export function stalledRun({ modes }: ClosedLoopSystem, sizes: Vector): Vector | undefined {
  const near = modes.filter(({ region: { A, b } }) => A.every((row, i) => b[i] >= -1e6 * dotSize(row, sizes)));
  const starts = [...identity(sizes.length), sizes.map(() => 1)].flatMap((axis) =>
    [1, -1].map((sign) => axis.map((entry, j) => sign * entry * sizes[j])),
  );
  return starts.find((start) => {
    const peaks = [0, 0, 0, 0];
    for (let [step, x]: [number, Vector] = [0, start]; step < STEPS; step++, x = stepOf(near, sizes, x)) {
      if (near.length === 0 || sizeOf(x, sizes) < 1e-3) return false;
      const quarter = Math.floor((4 * step) / STEPS);
      peaks[quarter] = Math.max(peaks[quarter], sizeOf(x, sizes));
    }
    return !(Math.min(peaks[2], peaks[3]) < (1 - WITNESS_TOLERANCE.clear) * peaks[1]) && !(peaks[3] < 0.999 * peaks[2]);
  });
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
