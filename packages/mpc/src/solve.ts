import { CONTROLLER_FORMAT, CONTROLLER_VERSION, type Controller } from "@polylaw/controller";
import { InputError, Watch, watchedAsync } from "@polylaw/numerics/internal";
import { rawLawOf } from "@polylaw/optimum/internal";
import { DEFAULT_MAX_REGIONS } from "@polylaw/parametric";
import { type Problem, resolveProblem } from "@polylaw/problem";
import { withAdvice } from "./advice.js";
import { type DomainOptions, withDomain } from "./domain/index.js";
import { checkDomain } from "./occupied.js";
import { solveMpc } from "./solve-mpc.js";

export interface SolveOptions extends DomainOptions {
  /** The call stops with a `LimitError` past this many regions. The default is 200,000. */
  readonly maxRegions?: number;
}

/** For a caller that has its own way on from a limit. */
export async function solveWithoutAdvice(stated: Problem, options: SolveOptions): Promise<Controller> {
  const { maxRegions = DEFAULT_MAX_REGIONS } = options;
  if (!(maxRegions >= 1)) throw new InputError("maxRegions", `must be 1 or more, not ${maxRegions}`);
  const job = { watch: Watch.over(options), maxRegions };
  const problem = resolveProblem(stated);
  checkDomain(problem.domain, job.watch);
  const solved = "model" in problem ? await solveMpc(problem, job) : { problem, ...(await rawLawOf(problem, job)) };
  return { format: CONTROLLER_FORMAT, version: CONTROLLER_VERSION, ...solved };
}

/** The exact explicit controller of a problem: at each state, it gives the input that online MPC would. */
export async function solve(stated: Problem, options: SolveOptions = {}): Promise<Controller> {
  const job = Watch.shared(options);
  let problem = stated;
  try {
    return await watchedAsync(Watch.over(job), async () => {
      problem = await withDomain(resolveProblem(stated), job, "hidden");
      return solveWithoutAdvice(problem, job);
    });
  } catch (error) {
    throw await withAdvice(error, problem, job);
  }
}
