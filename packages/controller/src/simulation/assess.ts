// What a run cost, and which constraints it violated.

import {
  addScaled,
  apply,
  combine,
  dot,
  dotSize,
  filled,
  largest,
  type Matrix,
  TOLERANCE,
  transpose,
  type Vector,
} from "@polylaw/numerics";
import {
  CONSTRAINED_SIGNALS,
  type ConstrainedSignal,
  isSoft,
  layoutOf,
  nearestLevel,
  originOf,
  type ResolvedMpc,
  trackedOutputsOf,
} from "@polylaw/problem/internal";

/** A set of constraints that one step violated, by `excess` in the units of its worst row, or from the nearest level. */
export interface Violation {
  readonly step: number;
  readonly limit: ConstrainedSignal;
  readonly excess: number;
  readonly soft: boolean;
}

/** A run's signals, by step, in absolute units. States and outputs have one more than inputs. */
export type Run = Record<ConstrainedSignal | "reference" | "bounds", Matrix>;

function weighed(norm: ResolvedMpc["cost"]["norm"], weight: Matrix, signal: Vector): number {
  const image = apply(weight, signal);
  if (norm === 2) return dot(signal, image);
  return norm === 1 ? image.reduce((sum, entry) => sum + Math.abs(entry), 0) : largest(image);
}

/** The cost of one step, from what Q weighs and what R does; and from what any second weight on the input does. */
export function stageCostOf(
  { norm, Q, R, S, u, du }: ResolvedMpc["cost"],
  deviation: Vector,
  effort: Vector,
  other?: Vector,
): number {
  const cross = S ? 2 * dot(deviation, apply(S, effort)) : 0;
  const second = u ?? du;
  return (
    weighed(norm, Q, deviation) +
    weighed(norm, R, effort) +
    cross +
    (second && other ? weighed(norm, second, other) : 0)
  );
}

export function runCost(problem: ResolvedMpc, run: Run): number {
  const { cost, tracking } = problem;
  const [origin, tracked] = [originOf(problem), trackedOutputsOf(problem)];
  const costAt = (k: number): number => {
    const u = addScaled(run.u[k], -1, origin.u);
    return tracking
      ? stageCostOf(
          cost,
          tracked.map((i, j) => run.y[k][i] - run.reference[k][j]),
          run.du[k],
          u,
        )
      : stageCostOf(cost, addScaled(run.x[k], -1, origin.x), u, run.du[k]);
  };
  return run.u.reduce((sum, _, k) => sum + costAt(k), 0);
}

/** For each step and row of a signal's constraints, how far the signal is past the row; and the row's size over the run. */
function excessesOf(problem: ResolvedMpc, run: Run, limit: ConstrainedSignal): { excesses: Matrix; sizes: Vector } {
  const { variableBounds } = layoutOf(problem);
  const { D } = problem.model;
  const { A = [], b = [] } = problem.constraints[limit] ?? {};
  const sizes = transpose(run[limit]).map(largest);
  const rows = [
    ...A.map((row, i) => ({ row, boundAt: (): number => b[i] })),
    ...variableBounds.flatMap(({ signal, entry, sign }, i) =>
      signal === limit
        ? { row: filled(sizes.length).with(entry, sign), boundAt: (k: number): number => sign * run.bounds[k][i] }
        : [],
    ),
  ].map((own) => ({
    ...own,
    first: Number(limit === "x" || (limit === "y" && !(D && largest(combine(own.row, D)) > 0))),
  }));
  return {
    excesses: run[limit].map((signal, step) =>
      rows.map(({ row, boundAt, first }) =>
        step - first in run.u ? dot(row, signal) - boundAt(step - first) : -Infinity,
      ),
    ),
    sizes: rows.map(({ row }) => dotSize(row, sizes)),
  };
}

/** For each signal with constraints, at how many steps it is on or past one, to a share of the row's size. */
export function activeSteps(problem: ResolvedMpc, run: Run, share: number): Partial<Record<ConstrainedSignal, number>> {
  const counts = (run.u.length > 0 ? CONSTRAINED_SIGNALS : []).flatMap((limit) => {
    const { excesses, sizes } = excessesOf(problem, run, limit);
    const active = excesses.filter((own) => own.some((over, k) => over >= -share * sizes[k]));
    return sizes.length > 0 ? [[limit, active.length]] : [];
  });
  return Object.fromEntries(counts);
}

/**
 * The first state is given, so its constraints do not count, but for the rows that the input feeds through. Those hold at
 * the steps that have an input. A variable bound is the one known at the step before, or at that of the input.
 */
export function violationsOf(problem: ResolvedMpc, run: Run): Violation[] {
  const found = (run.u.length > 0 ? CONSTRAINED_SIGNALS : []).flatMap((limit) => {
    const set = problem.constraints[limit];
    if (!set) return [];
    const { excesses: all, sizes } = excessesOf(problem, run, limit);
    return run[limit].flatMap((signal, step) => {
      const excesses = all[step].filter((over, k) => over > TOLERANCE.limit * sizes[k]);
      const offLevels = (set.values ?? []).map((levels, i) => {
        const distance = levels ? Math.abs(signal[i] - nearestLevel(levels, signal[i])) : 0;
        return distance > TOLERANCE.limit * largest(levels ?? []) ? distance : 0;
      });
      const excess = Math.max(0, ...excesses, ...offLevels);
      return excess > 0 ? [{ step, limit, excess, soft: isSoft(set) }] : [];
    });
  });
  return found.sort((a, b) => a.step - b.step);
}
