// The terms of a function whose level sets all have one shape.

import type { Terms } from "@polylaw/controller/internal";
import { signedAxes } from "@polylaw/geometry/internal";
import { intersection, PROOF_TOLERANCE } from "@polylaw/numerics/internal";
import type { ClosedLoopSystem, Fault, UnitSet } from "@polylaw/verify/internal";
import { noneFound } from "./method.js";

/** Under a disturbance, a slow rate buys a small ultimate bound. */
export const slowedRate = (rate: number): number => 1 - (1 - rate) / 20;

/** Adds the largest level set within the constraints, and the box around the level's. */
export function withLevelSets(
  { limits, states }: ClosedLoopSystem,
  unit: UnitSet,
  rate: number,
  level?: number,
): Terms | Fault {
  const { A, b } = intersection(...limits);
  const room = unit
    .reach(A)
    .reduce((least, { value }, i) => (value === 0 && b[i] >= 0 ? least : Math.min(least, b[i] / value)), Infinity);
  if (!(room > 0)) return noneFound("the origin is not strictly within the constraints");
  const bound = (room / PROOF_TOLERANCE.levelFactor) ** unit.degree;
  const terms = { rate, ...(bound < Infinity && { bound }) };
  if (level === undefined) return terms;
  if (level > bound)
    return noneFound("the disturbance is too large for any of its level sets to satisfy the constraints");
  const axes = signedAxes(states);
  const size = PROOF_TOLERANCE.levelFactor * level ** (1 / unit.degree);
  return { ...terms, level, target: { A: axes, b: unit.reach(axes).map(({ value }) => size * value) } };
}
