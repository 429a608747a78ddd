// An interpolated law, and the plant as it sees it.

import { add, type Inequalities, largest, type Matrix, multiply, scaled } from "@polylaw/numerics";
import {
  hardConstraintsOf,
  normalFormOf,
  type ResolvedMpc,
  type ResolvedProblem,
  whyNotConvexInputs,
} from "@polylaw/problem/internal";

const MAX_INPUTS = 8;

export const SCHEMES = ["cost", "weight", "memory", "outer"] as const;
export type Scheme = (typeof SCHEMES)[number];

/**
 * Two polytopes, each where no row times x is above one. With the largest such products as their gauges, V(x, a) is
 * a times the outer gauge, plus 1 - a times the inner. In the inner polytope u = K x. In the rest of the outer one
 * u = K x + T v, for the least v that keeps the constraints and the scheme's condition, where a* makes V(x, a*) one:
 * - cost: V(next, a*) <= rate.
 * - weight: V(next, a) <= rate, for the least a that is found.
 * - memory: V(next, a) <= rate min(1, V(x, a')), for the least a that is found, where a' is the last step's.
 * - outer: V(next, 1) <= rate V(x, 1).
 */
export interface InterpolatedLaw extends Record<"outer" | "inner" | "K" | "T", Matrix> {
  readonly kind: "interpolation";
  readonly scheme: Scheme;
  readonly rate: number;
}

export const unitSet = (rows: Matrix): Inequalities => ({ A: rows, b: rows.map(() => 1) });

/** The share by which the evaluator's program may miss a condition. */
export const SOLVER_SLACK = { f64: 1e-10, f32: 1e-5 } as const;

/** Under u = K x + T v. Each constraint holds where its row's product is at most one. */
export interface GaugedPlant {
  /** The next state, and the constraints on a move, as rows over [x; v]. */
  readonly next: Matrix;
  readonly moveLimits: Matrix;
  /** Rows over the next state. */
  readonly nextLimits: Matrix;
}

export function whyNoGauges(problem: ResolvedProblem): string | undefined {
  if (!("model" in problem)) return "a raw program has no plant";
  if (problem.constraints.u.values) return whyNotConvexInputs(problem);
  const { layout, modes, isDriven, origin } = normalFormOf(problem);
  if (modes.length > 1 || largest(modes[0].f) > 0 || modes[0].region.b.length > 0 || problem.timeVarying)
    return "it needs a linear plant, and a law that does not vary in time";
  if (isDriven || problem.disturbance)
    return "it needs a loop that comes to rest at the origin, with no reference, disturbance or variable bound";
  if (largest([...origin.parameter, ...origin.u]) > 0)
    return "its polytopes are about zero, so it does not go with a setpoint or model.operatingPoint";
  if (layout.inputs > MAX_INPUTS) return `it takes up to ${MAX_INPUTS} inputs`;
  const tight = hardConstraintsOf(problem).find(({ b }) => b.some((bound) => !(bound > 0)));
  return tight && `it needs the origin to be strictly inside constraints.${tight.name}`;
}

export function gaugedPlantOf(problem: ResolvedMpc, { K, T }: Pick<InterpolatedLaw, "K" | "T">): GaugedPlant {
  const {
    layout: { length, inputs },
    modes,
  } = normalFormOf(problem);
  const underLaw = (rows: Matrix): Matrix => {
    const onInput = rows.map((row) => row.slice(-inputs));
    const onState = add(
      rows.map((row) => row.slice(0, length)),
      multiply(onInput, K),
    );
    return onState.map((row, i) => [...row, ...multiply([onInput[i]], T)[0]]);
  };
  const limitRows = (isOnNext: boolean): Matrix =>
    hardConstraintsOf(problem).flatMap(({ A, b, ...limit }) =>
      limit.isOnNext === isOnNext ? A.map((row, i) => scaled(row, 1 / b[i])) : [],
    );
  return {
    next: underLaw(modes[0].next.slice(0, length)),
    moveLimits: underLaw(limitRows(false)),
    nextLimits: limitRows(true),
  };
}
