import {
  combineCleanly,
  dot,
  dotSize,
  filled,
  fittedRegion,
  type Inequalities,
  intersection,
  largest,
  type Matrix,
  nearestPowerOfTwo,
  scaled,
  TOLERANCE,
  type Vector,
} from "@polylaw/numerics";
import type { Mode } from "../plant.js";
import { type Effort, type FoundSet, reachOf } from "./system.js";

const select = ({ A, b }: Inequalities, rows: readonly number[]): Inequalities => ({
  A: rows.map((i) => A[i]),
  b: rows.map((i) => b[i]),
});

/** The indices of the rows of a set that matter. A set without an interior keeps them all. */
function neededRows(set: Inequalities, dimension: number): number[] {
  const region = fittedRegion(set, dimension);
  return region.kind !== "solid" || region.hasFineDetail ? [...set.b.keys()] : region.facets();
}

export const withoutRedundancy = (set: Inequalities, dimension: number): Inequalities =>
  select(set, neededRows(set, dimension));

/** x+ = A x + f + w under any of the modes. With a rate below one, the set must map into that multiple of itself. */
export interface Loop {
  readonly modes: readonly Pick<Mode, "A" | "f">[];
  readonly disturbance: Matrix;
  readonly rate?: number;
}

/** What some rows, on the next state, ask of this one. */
function stepBack({ A, b }: Inequalities, { modes, disturbance, rate = 1 }: Loop): Inequalities {
  const rows = A.flatMap((row, i) =>
    modes.map((mode): [Vector, number] => {
      const earlier = combineCleanly(row, mode.A, filled(row.length));
      const factor = 1 / nearestPowerOfTwo(largest(earlier) || 1);
      return [scaled(earlier, factor), factor * (rate * b[i] - dot(row, mode.f) - reachOf(disturbance, row))];
    }),
  ).filter(([, bound]) => bound < Infinity);
  return { A: rows.map(([row]) => row), b: rows.map(([, bound]) => bound) };
}

/**
 * The states from which a loop with no input never leaves the constraints.
 * Each row is carried one step further back until it adds nothing (Gilbert and Tan).
 */
export async function invariantPolyhedron(
  loop: Loop,
  limits: Inequalities,
  { steps, watch, onBound }: Effort,
): Promise<FoundSet> {
  const states = loop.modes[0].A.length;
  let [set, newest] = [limits, limits];
  onBound?.("outer", 0, () => [limits]);
  for (let step = 0; step < steps; step++) {
    const earlier = stepBack(newest, loop);
    const region = fittedRegion(set, states);
    if (region.kind === "empty") return { pieces: [], bound: "exact", steps: step, finished: true };
    const cuts = region
      .maximize(earlier.A)
      .flatMap((answer, i) =>
        answer.status === "optimal" &&
        answer.value - earlier.b[i] <= TOLERANCE.sameRow * dotSize(earlier.A[i], answer.point)
          ? []
          : i,
      );
    if (cuts.length === 0)
      return { pieces: [withoutRedundancy(set, states)], bound: "exact", steps: step + 1, finished: true };
    const known = set.b.length;
    newest = select(earlier, cuts);
    set = intersection(set, newest);
    // Under several modes the rows would multiply.
    if (loop.modes.length > 1) {
      const needed = neededRows(set, states);
      newest = select(
        set,
        needed.filter((row) => row >= known),
      );
      set = select(set, needed);
    }
    onBound?.("outer", step + 1, () => [set]);
    await watch.pause({ stage: "invariant set", done: step, total: steps });
  }
  return { pieces: [withoutRedundancy(set, states)], bound: "outer", steps, finished: false };
}
