// What a problem's discrete choices, of modes or of levels, mean for its law.
import { levelsOf } from "./levels.js";
import type { ResolvedMpc, ResolvedProblem } from "./resolved.js";
import { isSoft } from "./sets.js";

const hasModes = ({ model }: ResolvedMpc): boolean => "modes" in model && model.modes.length > 1;

/** Whether the optimum is the best of several programs. Then its law can jump, and its domain need not be convex. */
export function canJump(problem: ResolvedProblem): boolean {
  if ("model" in problem) return hasModes(problem) || !!levelsOf(problem);
  return !!("mpqp" in problem ? problem.mpqp : problem.mplp).binary;
}

/** Whether those programs' costs differ in curvature. They do not where the levels leave nothing else to choose. */
export function canOverlap(problem: ResolvedProblem): boolean {
  if (!canJump(problem) || "mplp" in problem) return false;
  if ("mpqp" in problem) return true;
  const { u, x, y } = problem.constraints;
  return problem.cost.norm === 2 && (hasModes(problem) || !u.values?.every(Boolean) || isSoft(x) || isSoft(y));
}

/** Why a method that takes any input within the bounds does not apply. */
export const whyNotConvexInputs = (problem: ResolvedProblem): string | undefined =>
  levelsOf(problem) && "it needs continuous inputs, and constraints.u.values gives levels";
