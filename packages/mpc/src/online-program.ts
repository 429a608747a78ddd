// A problem as one QP, for a solver on the device.

import type { Observer } from "@polylaw/controller";
import { MAX_ONLINE_VARIABLES } from "@polylaw/laws/internal";
import { cholesky, filled, InfeasibleError, InputError, LimitError, type Watch } from "@polylaw/numerics";
import { observerOf, quadraticProgram, rawProgram } from "@polylaw/optimum/internal";
import {
  DEFAULT_MAX_REGIONS,
  type Mpqp,
  measureFeasibleBox,
  SingularHessianError,
  type Whitened,
  whiten,
} from "@polylaw/parametric/internal";
import { type ResolvedMpqp, type ResolvedProblem, whyNotConvexInputs } from "@polylaw/problem/internal";
import { checkDomain } from "./occupied.js";
import { prepareMpc } from "./solve-mpc.js";

/** Any other fault of the program is left for the solver to report. */
function whySingular(problem: ResolvedMpqp): string | undefined {
  try {
    if (!cholesky(problem.mpqp.H)) whiten(rawProgram(problem) as Mpqp);
  } catch (error) {
    if (error instanceof SingularHessianError) return error.message;
    if (!(error instanceof InputError || error instanceof InfeasibleError)) throw error;
  }
  return undefined;
}

export function whyNoQp(problem: ResolvedProblem): string | undefined {
  if ("mplp" in problem || ("model" in problem && problem.cost.norm !== 2)) return "it needs a quadratic cost";
  if ("mpqp" in problem)
    return problem.mpqp.binary ? "it needs a program with no binary variables" : whySingular(problem);
  if ("modes" in problem.model && problem.model.modes.length > 1) return "it needs a plant with one mode";
  return problem.timeVarying ? "it needs a law that does not vary in time" : whyNotConvexInputs(problem);
}

/** `problem` is the one to store: an infinite horizon is replaced by the least that equals it, which takes regions to find. */
export async function leastDistanceOf(
  given: ResolvedProblem,
  watch: Watch,
): Promise<Whitened & { observer?: Observer; problem: ResolvedProblem }> {
  if (!("model" in given)) return { ...whiten(rawProgram(given) as Mpqp), problem: given };
  const { ingredients, horizon } = await prepareMpc(given, { watch, maxRegions: DEFAULT_MAX_REGIONS });
  const { problem, modes } = ingredients;
  const [program] = quadraticProgram(ingredients, horizon, filled(horizon.prediction));
  return { ...whiten(program), observer: observerOf(problem, modes[0]), problem };
}

/** The same, refused where the explicit solver would refuse it, or where it is too large for a device. */
export async function onlineProgramOf(given: ResolvedProblem, watch: Watch): ReturnType<typeof leastDistanceOf> {
  checkDomain(given.domain, watch);
  const program = await leastDistanceOf(given, watch);
  if (program.variables > MAX_ONLINE_VARIABLES) {
    const reason = `its ${program.variables} variables are past the limit of ${MAX_ONLINE_VARIABLES}`;
    const advice = "model" in given ? "A shorter horizon.control, or horizon.blocks, takes fewer" : undefined;
    throw new LimitError("size", reason, { advice });
  }
  measureFeasibleBox(program, watch);
  return program;
}
