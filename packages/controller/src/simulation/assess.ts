// What a run cost, and which constraints it violated.

import {
  addScaled,
  apply,
  dot,
  dotSize,
  largest,
  type Matrix,
  TOLERANCE,
  transpose,
  type Vector,
} from "@polylaw/numerics";
import { type ConstrainedSignal, isHard, normalFormOf, type ResolvedMpc } from "@polylaw/problem/internal";

/** A set of constraints that one step violated, by `excess` in the units of its worst row. */
export interface Violation {
  readonly step: number;
  readonly limit: ConstrainedSignal;
  readonly excess: number;
  readonly soft: boolean;
}

/** A run's signals, by step. States and outputs have one more than inputs. */
export type Run = Record<ConstrainedSignal | "reference" | "bounds", Matrix>;

/** The cost of one step, from what Q weighs and what R does. */
export function stageCostOf({ norm, Q, R, S }: ResolvedMpc["cost"], deviation: Vector, effort: Vector): number {
  const weigh = (weight: Matrix, signal: Vector): number => {
    const image = apply(weight, signal);
    return norm === 2
      ? dot(signal, image)
      : norm === 1
        ? image.reduce((sum, entry) => sum + Math.abs(entry), 0)
        : largest(image);
  };
  return weigh(Q, deviation) + weigh(R, effort) + (S ? 2 * dot(deviation, apply(S, effort)) : 0);
}

export function runCost({ cost, tracking }: ResolvedMpc, run: Run): number {
  const costAt = (k: number): number =>
    tracking
      ? stageCostOf(cost, addScaled(run.y[k], -1, run.reference[k]), run.du[k])
      : stageCostOf(cost, run.x[k], run.u[k]);
  return run.u.reduce((sum, _, k) => sum + costAt(k), 0);
}

/** The first state is given, so its constraints do not count. A variable bound is the one known at the step before. */
export function violationsOf(problem: ResolvedMpc, run: Run): Violation[] {
  const {
    layout: { variableBounds },
    constraints,
  } = normalFormOf(problem);
  const found = (run.u.length > 0 ? constraints : []).flatMap((constraint) => {
    const { name: limit, set: limits, isOnNext } = constraint;
    const first = Number(isOnNext);
    const sizes = transpose(run[limit]).map(largest);
    const soft = !isHard(constraint);
    return run[limit].slice(first).flatMap((signal, k) => {
      const excesses = [
        ...limits.A.map((row, i) => [dot(row, signal) - limits.b[i], dotSize(row, sizes)]),
        ...variableBounds.flatMap(({ signal: name, entry, sign }, i) =>
          name === limit ? [[sign * (signal[entry] - run.bounds[k][i]), sizes[entry]]] : [],
        ),
      ];
      const excess = Math.max(0, ...excesses.map(([over, size]) => (over > TOLERANCE.limit * size ? over : 0)));
      return excess > 0 ? [{ step: k + first, limit, excess, soft }] : [];
    });
  });
  return found.sort((a, b) => a.step - b.step);
}
