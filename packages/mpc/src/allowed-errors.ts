import type { Vector, Watch } from "@polylaw/numerics";
import { gatherIngredients } from "@polylaw/optimum/internal";
import type { ResolvedProblem } from "@polylaw/problem";

/** Under `guarantee`, the error in each input that its margins allow for. */
export async function allowedErrorsOf(problem: ResolvedProblem, watch: Watch): Promise<Vector | undefined> {
  return "guarantee" in problem ? (await gatherIngredients(problem, watch)).guarantee?.errors : undefined;
}
