// V = x'Px, for linear modes of which any may act at any step.

import type { Terms } from "@polylaw/controller/internal";
import { formSize, QuadraticForm } from "@polylaw/geometry/internal";
import {
  addScaled,
  apply,
  dot,
  largestEntry,
  leastEigenpair,
  type Matrix,
  scaled,
  solveLinear,
  TOLERANCE,
  transpose,
  type Vector,
} from "@polylaw/numerics";
import type { ClosedLoopSystem } from "../closed-loop-system.js";
import { type Fault, faultOf, firstOf } from "../fault.js";
import { checkLevelSets, type UnitSet } from "./level-set.js";

const roundingOf = (P: Matrix, x: Vector): number => TOLERANCE.proof * formSize(P, x);

/** The ellipsoid x'Px <= 1 reaches sqrt(a'y) along a, where P y = a. The solve's error grows with |y|'|P||y|. */
export const ellipsoid = (P: Matrix): UnitSet => ({
  degree: 2,
  reach: (directions) =>
    directions.length === 0
      ? []
      : transpose(solveLinear(P, transpose(directions))).map((y, i) => {
          const square = dot(directions[i], y);
          return { value: Math.sqrt(square + roundingOf(P, y)), point: scaled(y, 1 / (Math.sqrt(square) || 1)) };
        }),
});

/** The root of V is a norm, so a disturbance adds no more to it than its own. */
export function largestPush(P: Matrix, { disturbance }: ClosedLoopSystem): number {
  return Math.sqrt(disturbance.reduce((most, w) => Math.max(most, dot(apply(P, w), w) + roundingOf(P, w)), 0));
}

export function checkQuadratic(system: ClosedLoopSystem, P: Matrix, terms: Terms): Fault | undefined {
  const { rate, level = Infinity } = terms;
  const V = QuadraticForm.of(P);
  if (!V.times(-1).isNegativeDefinite()) {
    const { direction } = leastEigenpair(V.M);
    return faultOf("positive", { state: direction, isCertain: V.at(direction) <= 0 });
  }
  const factor = Math.sqrt(rate) - largestPush(V.M, system) / Math.sqrt(level);
  const rises = firstOf(system.modes, ({ A }) => {
    const difference = V.after(A).minus(V, factor ** 2);
    if (factor > 0 && difference.isNegativeDefinite()) return undefined;
    if (!Number.isFinite(largestEntry(difference.M))) return faultOf("fall");
    const { direction } = leastEigenpair(difference.times(-1).M);
    const state = level < Infinity ? scaled(direction, Math.sqrt(level / V.at(direction))) : direction;
    const isCertain = system.disturbance.some((w) => V.at(addScaled(apply(A, state), 1, w)) > rate * V.at(state));
    return faultOf("fall", { state, isCertain });
  });
  return rises ?? checkLevelSets(system, ellipsoid(V.M), terms);
}
