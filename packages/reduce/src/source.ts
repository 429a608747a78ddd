// What the methods start from: a problem, and its regions where they are needed and can be had.
import { type AnyController, optimumOf } from "@polylaw/controller";
import { cannotHold, NO_SCALE } from "@polylaw/laws/internal";
import { solveWithoutAdvice, whyNoQp, withAdvice, withDomain } from "@polylaw/mpc/internal";
import { KernelMemoryError, LimitError, NumericalError, Watch } from "@polylaw/numerics";
import { type Problem, type ResolvedProblem, resolveProblem } from "@polylaw/problem";
import { Reference, withStanding } from "@polylaw/verify/internal";
import { APPROXIMATIONS, isApproximation } from "./approximate/index.js";
import { hasBudget } from "./budget.js";
import type { Source } from "./method.js";
import { METHODS } from "./methods/index.js";
import type { SelectOptions } from "./options.js";

/** Past this many regions, the method online does without them. */
const REGIONS_FOR_A_PROOF = 30_000;
/** And past this many, a guarantee is proven sooner for the online form. */
const REGIONS_OF_A_GUARANTEE = 1000;

const hasHorizon = (problem: ResolvedProblem): boolean => !("model" in problem) || problem.horizon !== "infinite";

const isFreeToGoOnline = (problem: ResolvedProblem, options: SelectOptions): boolean =>
  "guarantee" in problem && !options.method && !options.only && !hasBudget(options) && options.precision !== "fixed";

/** Under a guarantee, only the online form of a tracking or a disturbed loop is quickly proven, and exactly. */
const prefersOnline = (problem: ResolvedProblem, options: SelectOptions): boolean =>
  isFreeToGoOnline(problem, options) && ("tracking" in problem || "disturbance" in problem);

function needsRegions(problem: ResolvedProblem, options: SelectOptions): boolean {
  const { method, only } = options;
  if (only === "online") return false;
  if (!method) return !prefersOnline(problem, options);
  if (!isApproximation(method)) return !METHODS[method].whyNot(problem);
  const { whyNot, needsRegions: always } = APPROXIMATIONS[method];
  return !whyNot(problem) && (always || !!whyNoQp(problem) || !hasHorizon(problem));
}

/** With no method or budget, a limit that the user set is one at which to stop. */
function canDoWithout(problem: ResolvedProblem, error: unknown, options: SelectOptions): error is Error {
  const { method, only, maxRegions } = options;
  const isAsked = method !== undefined || hasBudget(options);
  if (whyNoQp(problem) || !hasHorizon(problem) || (method && method !== "online") || (only && !isAsked)) return false;
  if (!(error instanceof LimitError)) return error instanceof NumericalError || error instanceof KernelMemoryError;
  return error.limit !== "seconds" && (isAsked || error.limit !== "regions" || maxRegions === undefined);
}

/** Fixed point spreads its digits evenly over the domain, so a guess at that could leave none where they are needed. */
function boundedProblemOf(given: Problem, options: SelectOptions): Promise<ResolvedProblem> {
  const onDomain: SelectOptions["onDomain"] = (domain, text) => {
    if (domain.isGuessed && options.precision === "fixed") throw cannotHold("fixed", NO_SCALE);
    options.onDomain?.(domain, text);
  };
  return withDomain(resolveProblem(given), Object.assign(Watch.shared(options), { onDomain }), "all");
}

export async function sourceOf(given: AnyController | Problem, options: SelectOptions): Promise<Source> {
  const isController = typeof given === "object" && given !== null && "format" in given;
  const stored = isController ? optimumOf(given) : undefined;
  if (stored) {
    const watch = Watch.over(options);
    const optimum = await withStanding(stored, stored, new Reference(stored.problem, watch), watch);
    return { problem: stored.problem, optimum };
  }
  const problem = isController ? resolveProblem(given.problem) : await boundedProblemOf(given, options);
  if (!needsRegions(problem, options)) return { problem };
  const isOptional = options.method === "online" && hasHorizon(problem);
  const usual = isFreeToGoOnline(problem, options) ? REGIONS_OF_A_GUARANTEE : options.defaultMaxRegions;
  const { maxRegions = isOptional ? REGIONS_FOR_A_PROOF : usual } = options;
  const job = Object.assign(Watch.shared(options), { maxRegions });
  try {
    const optimum = await solveWithoutAdvice(problem, job);
    return { problem: optimum.problem, optimum };
  } catch (error) {
    if (canDoWithout(problem, error, options)) return { problem, stopped: error };
    throw await withAdvice(error, problem, job);
  }
}
