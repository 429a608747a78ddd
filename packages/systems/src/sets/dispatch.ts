// Chooses the method for each kind of system.
import type { Inequalities } from "@polylaw/numerics";
import { controlInvariantPolyhedron, convexBackward } from "./convex-backward.js";
import { invariantPolyhedron } from "./convex-invariant.js";
import { invariantUnion } from "./escapes.js";
import { controlInvariantUnion, piecewiseBackward } from "./piecewise.js";
import { type Effort, type FoundSet, inputsOf, type System } from "./system.js";

export { forwardSet } from "./forward.js";

/** The states that inputs can bring to the target in just that many steps, within the constraints, whatever the disturbance. */
export function backwardSet(system: System, target: Inequalities, effort: Effort): Promise<FoundSet> {
  return (system.piecewise ? piecewiseBackward : convexBackward)(system, target, effort);
}

/**
 * The largest set within the constraints that the system, by its inputs if it has any, keeps in `rate` times itself.
 * A piecewise system with no constraints on its state is limited by its modes' regions.
 */
export function invariantSet(system: System, rate: number, effort: Effort): Promise<FoundSet> {
  const { piecewise, stateLimits } = system;
  const free = inputsOf(system) === 0;
  if (!piecewise)
    return free
      ? invariantPolyhedron({ ...system, rate }, stateLimits, effort)
      : controlInvariantPolyhedron(system, rate, effort);
  if (!free || rate < 1) return controlInvariantUnion(system, rate, effort);
  return invariantUnion(system, stateLimits.b.length > 0 ? [stateLimits] : undefined, effort);
}
