import { isHullQuicker } from "@polylaw/geometry/internal";
import {
  combineCleanly,
  dot,
  dotSize,
  filled,
  fittedRegion,
  type Inequalities,
  largest,
  type Matrix,
  nearestPowerOfTwo,
  scaled,
  TOLERANCE,
  type Vector,
  Watch,
} from "@polylaw/numerics";
import type { Mode } from "../plant.js";
import { type Effort, type FoundSet, reachOf, rowsOf, toPolyhedron } from "./system.js";

const select = ({ A, b }: Inequalities, rows: readonly number[]): Inequalities => ({
  A: rows.map((i) => A[i]),
  b: rows.map((i) => b[i]),
});

/** The indices of the rows of a set that matter. A set without an interior keeps them all. */
function neededRows(set: Inequalities, dimension: number): number[] {
  const region = fittedRegion(set, dimension);
  return region.kind !== "solid" || region.hasFineDetail ? [...set.b.keys()] : region.facets();
}

export function withoutRedundancy(set: Inequalities, dimension: number): Inequalities {
  return isHullQuicker(set.b.length, dimension)
    ? rowsOf(toPolyhedron(set, dimension), Watch.over())
    : select(set, neededRows(set, dimension));
}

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

/** The indices of the rows that cut a set; or null if it is empty. */
function cuttingRows(set: Inequalities, { A, b }: Inequalities, dimension: number): number[] | null {
  const region = fittedRegion(set, dimension);
  if (region.kind === "empty") return null;
  return region
    .maximize(A)
    .flatMap((answer, i) =>
      answer.status === "optimal" && answer.value - b[i] <= TOLERANCE.sameRow * dotSize(A[i], answer.point) ? [] : i,
    );
}

/** Past this many rows, the tests for redundancy are spaced geometrically. A row that is added untested is still implied. */
const MOST_TESTED_ROWS = 200;
const MAX_ROWS = 1_000_000;

/**
 * Carries each row one step further back until it adds nothing (Gilbert and Tan). `nextLoop` gives each step's loop in turn.
 * The set that it ends with may have redundant rows.
 */
export async function carryBack(
  nextLoop: () => Loop,
  limits: Inequalities,
  { steps, watch, onBound }: Effort,
): Promise<FoundSet> {
  let [set, newest, step] = [limits, limits, 0];
  onBound?.("outer", 0, () => [limits]);
  while (step < steps && set.b.length <= MAX_ROWS) {
    const loop = nextLoop();
    const states = loop.modes[0].A.length;
    const earlier = stepBack(newest, loop);
    const cuts = cuttingRows(set, earlier, states);
    if (!cuts) return { pieces: [], bound: "exact", steps: step, finished: true };
    if (cuts.length === 0) return { pieces: [set], bound: "exact", steps: step + 1, finished: true };
    const known = set.b.length;
    const added = [select(earlier, cuts)];
    if (loop.modes.length === 1 && known > MOST_TESTED_ROWS) {
      const untested = Math.min(step / 2, steps - step - 2, (MAX_ROWS - known) / cuts.length);
      while (added.length <= untested) added.push(stepBack(added[added.length - 1], nextLoop()));
    }
    newest = added[added.length - 1];
    set = { A: set.A.concat(added.flatMap(({ A }) => A)), b: set.b.concat(added.flatMap(({ b }) => b)) };
    // Under several modes the rows would multiply.
    if (loop.modes.length > 1) {
      const needed = neededRows(set, states);
      newest = select(
        set,
        needed.filter((row) => row >= known),
      );
      set = select(set, needed);
    }
    step += added.length;
    onBound?.("outer", step, () => [set]);
    await watch.pause({ stage: "invariant set", done: step - 1, total: steps });
  }
  return { pieces: [set], bound: "outer", steps: step, finished: false };
}

export const withFacetsOnly = (found: FoundSet, dimension: number): FoundSet => ({
  ...found,
  pieces: found.pieces.map((piece) => withoutRedundancy(piece, dimension)),
});

/** The states from which a loop with no input never leaves the constraints. */
export async function invariantPolyhedron(loop: Loop, limits: Inequalities, effort: Effort): Promise<FoundSet> {
  return withFacetsOnly(await carryBack(() => loop, limits, effort), loop.modes[0].A.length);
}
