// A problem as one QP, for a solver on the device.
import type { Horizon, Observer, ResolvedProblem } from "@polylaw/controller";
import { filled, type Watch } from "@polylaw/numerics";
import { type Mpqp, type Whitened, whiten } from "@polylaw/parametric";
import { quadraticProgram } from "./condense.js";
import { gatherIngredients } from "./ingredients.js";
import { observerOf } from "./regulator.js";
import { rawProgram } from "./solve.js";

export function whyNoQp(problem: ResolvedProblem): string | undefined {
  if ("mplp" in problem || ("model" in problem && problem.cost.norm !== 2)) return "it needs a quadratic cost";
  if ("mpqp" in problem) return problem.mpqp.binary ? "it needs a program with no binary variables" : undefined;
  if ("modes" in problem.model && problem.model.modes.length > 1) return "it needs a plant with one mode";
  return problem.timeVarying ? "it needs a law that does not vary in time" : undefined;
}

/** The horizon must be finite. */
export async function leastDistanceOf(
  problem: ResolvedProblem,
  watch: Watch,
): Promise<Whitened & { observer?: Observer }> {
  if (!("model" in problem)) return whiten(rawProgram(problem) as Mpqp);
  const horizon = problem.horizon as Horizon;
  const ingredients = await gatherIngredients({ ...problem, horizon }, watch);
  const [program] = quadraticProgram(ingredients, horizon, filled(horizon.prediction));
  return { ...whiten(program), observer: observerOf(problem, ingredients.modes[0]) };
}
