// The terminal set: the largest that the local law keeps within the constraints, whichever of its modes acts.

import {
  type Inequalities,
  InfeasibleError,
  identity,
  intersection,
  LimitError,
  type Matrix,
  multiply,
  norm,
  scaled,
  type Watch,
} from "@polylaw/numerics";
import type { PlantMode, Signals } from "@polylaw/problem/internal";
import { nearlyMaximalSet } from "@polylaw/systems/internal";
import { holdsOrigin } from "./terminal-law.js";

const MAX_STEPS = 5000;
/** The set stops this short of a mode that has no gain, so that rounding cannot choose that mode. */
const CLEARANCE = 1 - 1e-6;

/** A convex set around the origin in which only the modes that hold the origin act. */
function nearOrigin(modes: readonly PlantMode[]): Inequalities {
  const boundaries = modes.flatMap((mode) => {
    const rows = mode.region.A.map((row, i) => ({ row, bound: mode.region.b[i] }));
    if (holdsOrigin(mode)) return rows.filter(({ bound }) => bound > 0);
    const { row, bound } = rows.reduce((a, b) => (a.bound / norm(a.row) <= b.bound / norm(b.row) ? a : b));
    return [{ row: scaled(row, -1), bound: -bound }];
  });
  return { A: boundaries.map(({ row }) => row), b: boundaries.map(({ bound }) => CLEARANCE * bound) };
}

/** `gains` are over the state s, for the modes that have one. Soft constraints count as they are written. */
export async function invariantRows(
  signals: Signals,
  modes: readonly PlantMode[],
  limits: Matrix,
  gains: readonly (Matrix | undefined)[],
  watch: Watch,
): Promise<Matrix> {
  // The set lies in the state and any previous input, which come first.
  const { length, inputs } = signals.layout;
  const allLimits = [...limits, ...signals.excess(nearOrigin(modes), signals.x)];
  const loops = gains.flatMap((gain, j) => {
    if (!gain) return [];
    const closed = (rows: Matrix): Matrix => multiply(rows, [...identity(signals.size), ...gain]);
    const rows = closed(allLimits);
    return {
      A: closed(modes[j].next.slice(0, length)).map((row) => row.slice(0, length)),
      set: { A: rows.map((row) => row.slice(0, length)), b: rows.map((row) => -row[signals.size - 1]) },
    };
  });
  const set = intersection(...loops.map((loop) => loop.set));
  // Every trajectory tends to the origin.
  if (set.b.some((bound) => bound < 0)) {
    throw new InfeasibleError(
      "the problem is infeasible: the origin is outside the constraints, so the invariant terminal set is empty",
    );
  }
  const found = await nearlyMaximalSet(
    loops.map(({ A }) => A),
    set,
    { steps: MAX_STEPS, watch },
  );
  if (!found) {
    throw new LimitError(
      "iterations",
      `the invariant set still shrinks after the limit of ${MAX_STEPS} steps; the loop is very slow, or the origin lies on a constraint. Without constraints.terminal, no such set is needed`,
    );
  }
  if (found.excess > 0)
    watch.warn(
      `the loop is slow, so the terminal set is an invariant subset of the maximal one, with far fewer facets; enlarged by ${Math.ceil(1000 * found.excess) / 10}%, it would hold the maximal one`,
    );
  return signals.excess(found.set, identity(signals.size + inputs).slice(0, length));
}
