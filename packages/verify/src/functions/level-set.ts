// What a homogeneous V must meet, whatever its kind.

import type { Terms } from "@polylaw/controller/internal";
import { dot, type Inequalities, type Matrix, scaled, type Vector } from "@polylaw/numerics";
import type { ClosedLoopSystem } from "../closed-loop-system.js";
import { type Fault, faultOf, firstOf } from "../fault.js";

/** An upper bound of direction . x where V(x) <= 1, and a state there that comes near it. */
export interface Reach {
  readonly value: number;
  readonly point: Vector;
}

export interface UnitSet {
  /** V(s x) = s^degree V(x) */
  readonly degree: number;
  reach(directions: Matrix): Reach[];
}

function escapes(
  unit: UnitSet,
  height: number,
  { A, b }: Inequalities,
): Pick<Fault, "state" | "isCertain"> | undefined {
  const size = height ** (1 / unit.degree);
  return firstOf(unit.reach(A).entries(), ([i, { value, point }]) => {
    if (value === 0 ? b[i] >= 0 : size * value <= b[i]) return undefined;
    const state = scaled(point, Math.min(size, (2 * Math.abs(b[i]) + 1) / value));
    return { state, isCertain: dot(A[i], state) > b[i] };
  });
}

/** The region must satisfy the constraints, and the level set must be in the target. */
export function checkLevelSets(
  { limits }: ClosedLoopSystem,
  unit: UnitSet,
  { bound, level = 0, target }: Terms,
): Fault | undefined {
  const missed = target && escapes(unit, level, target);
  if (missed) return faultOf("target", missed);
  return firstOf(limits, (limit): Fault | undefined => {
    const broken = escapes(unit, bound ?? Infinity, limit);
    return broken && { condition: "limit", reason: `the region breaks ${limit.name}`, ...broken };
  });
}
