// Runs one approximate method: has the checker judge what it proposes, and measures it.

import { printWasm } from "@polylaw/codegen";
import {
  type Certificate,
  type Controller,
  cellsOf,
  centredController,
  type DescribeOptions,
  describeEvaluator,
  type ReducedController,
  restOf,
  whyNoLoop,
  zeroFrom,
} from "@polylaw/controller/internal";
import { WorkLimit } from "@polylaw/geometry/internal";
import { isSolved, lawAbout, quadraticAbout, setAbout, worstOperations } from "@polylaw/laws/internal";
import { leastDistanceOf } from "@polylaw/mpc";
import { LimitError, NumericalError, Watch } from "@polylaw/numerics";
import { centredProblem, type ResolvedMpc, sizesOf, whyNotConvexInputs } from "@polylaw/problem/internal";
import {
  FeasibleDomain,
  followsSteps,
  judge,
  NormalisedLaw,
  type Proven,
  Reference,
  systemOfController,
  verifyInterpolated,
} from "@polylaw/verify/internal";
import type { Size } from "../budget.js";
import { roundingErrorOf } from "../error.js";
import { type CostBound, type ExportForm, measured, type Refusal, refusalOf, type Trial } from "../form.js";
import type { Source } from "../method.js";
import { Context, MAX_PARAMETERS } from "./context.js";
import { APPROXIMATIONS, type ApproximationName } from "./index.js";
import { lossesOf, meanLossOf } from "./losses.js";
import { relaxedProgram } from "./relaxed/raw.js";
import { type ApproximateLaw, type ApproximationOptions, approximationOf, type Budget, type Verified } from "./task.js";
import { TrackingProver } from "./tracked.js";

/** The work on regions and their functions: some minutes for a method that was asked for, and some seconds for several. */
const WORK = { one: 1e10, several: 1e9 };

export class Approximator {
  private readonly source: Source;
  private readonly options: ApproximationOptions & DescribeOptions;
  private readonly limit: Pick<Budget, "bytes" | "operations" | "keep" | "triesAll"> | undefined;
  private readonly watch: Watch;
  private readonly feasible: FeasibleDomain;
  private readonly tracking: TrackingProver;
  private context: Promise<Context> | undefined;

  constructor(source: Source, options: Approximator["options"], limit?: Approximator["limit"]) {
    this.source = source;
    this.options = options;
    this.limit = limit;
    this.watch = Watch.over(options);
    const { problem, optimum } = source;
    this.tracking = new TrackingProver(optimum, this.watch);
    this.feasible = new FeasibleDomain(new Reference(problem, this.watch, optimum?.against ? undefined : optimum));
  }

  private async newContext(): Promise<Context> {
    const { source, watch } = this;
    const problem = centredProblem(source.problem as ResolvedMpc);
    const reference = source.optimum
      ? { controller: centredController(source.optimum) }
      : { program: await leastDistanceOf(problem, watch) };
    return new Context(problem, reference, new WorkLimit(watch), restOf(source.problem)?.parameter);
  }

  /** The methods work in deviations, and the controller is absolute. */
  private controllerOf(method: ApproximationName, law: ApproximateLaw): ReducedController {
    const { problem, optimum } = this.source;
    const rest = restOf(problem);
    const own = approximationOf(problem, method, rest && !isSolved(law) ? lawAbout(law, zeroFrom(rest)) : law);
    return optimum?.observer ? { ...own, observer: optimum.observer } : own;
  }

  private absoluteBound(bound: CostBound): CostBound {
    const rest = restOf(this.source.problem);
    if (!rest) return bound;
    const { parameter } = zeroFrom(rest);
    const [lower, upper] = [bound.lower, bound.upper].map((own) => quadraticAbout(own, parameter));
    return { ...setAbout(bound, parameter), lower, upper };
  }

  /** A method must prove all of its own domain. What that is of the feasible one is then said. */
  private async proofOf(controller: ReducedController, cells: Controller | undefined): Promise<Proven> {
    const { watch } = this;
    const found = await (cells
      ? judge(systemOfController(cells), controller.certificate as Certificate, new WorkLimit(watch))
      : verifyInterpolated(controller, new WorkLimit(watch)));
    if (found.outcome !== "proven" || found.partial)
      throw new NumericalError(
        `its certificate failed the check: ${"reason" in found ? found.reason : "it covers only a part"}`,
      );
    return this.feasible.restate(found, controller);
  }

  private budgetOf(method: ApproximationName, described: DescribeOptions, context?: Context): Budget | undefined {
    const { limit } = this;
    if (!limit) return undefined;
    const sizes = new WeakMap<ApproximateLaw, Size>();
    const sizeOf = async (law: ApproximateLaw): Promise<Size> => {
      if (!sizes.has(law)) {
        const evaluator = await describeEvaluator(this.controllerOf(method, law), described);
        sizes.set(law, { bytes: printWasm(evaluator).length, operations: worstOperations(evaluator) });
      }
      return sizes.get(law) as Size;
    };
    const lossOf = (law: ApproximateLaw): number => {
      const loss = context ? meanLossOf(context, approximationOf(context.problem, method, law), limit.keep) : NaN;
      return Number.isNaN(loss) ? Infinity : loss;
    };
    return { ...limit, realBytes: (described.precision ?? "f64") === "f64" ? 8 : 4, sizeOf, lossOf };
  }

  /**
   * A loop that tracks is first approximated with no regard for invariance, and proven by its steps. If that fails, the
   * method makes its own certificate; which, under an observer, is of state feedback, so the steps are still needed.
   */
  private async verified(method: ApproximationName, context: Context, budget: Budget | undefined): Promise<Verified> {
    const unproven = this.options.unproven && !budget;
    const { problem } = this.source;
    if (unproven || !followsSteps({ problem }) || method === "interpolate")
      return this.made(method, context, budget, { unproven });
    try {
      return await this.made(method, context, budget, { unproven: true, isBySteps: true });
    } catch (error) {
      const first = refusalOf(method, error);
      context.space.reset();
      context.effort.renew(this.work);
      const isBySteps = !!whyNoLoop(problem);
      return this.made(method, context, budget, { isBySteps }).catch((second: unknown) => {
        const { reason } = refusalOf(method, second);
        throw reason === first.reason
          ? second
          : new LimitError("iterations", `${first.reason}; and on an invariant set, ${reason}`);
      });
    }
  }

  private get work(): number {
    return this.limit?.triesAll ? WORK.several : WORK.one;
  }

  private async made(
    method: ApproximationName,
    context: Context,
    budget: Budget | undefined,
    { unproven, isBySteps }: { unproven?: boolean; isBySteps?: boolean },
  ): Promise<Verified> {
    const options = { ...this.options, unproven };
    const { propose } = APPROXIMATIONS[method];
    const { law, certificate, facets, costBounds, ...described } = await propose({ context, options, budget });
    const bare = this.controllerOf(method, law);
    const own = { ...bare, ...(certificate && { certificate }) };
    const cells = cellsOf(own);
    const { controller, proof } = isBySteps
      ? await this.tracking.proven(bare, context, budget?.keep ?? options.keep)
      : { controller: own, proof: certificate && (await this.proofOf(own, cells)) };
    const losses = await lossesOf(
      context,
      approximationOf(context.problem, method, law),
      cells && centredController(cells),
      facets,
    );
    const bounds = costBounds && { costBounds: costBounds.map((bound) => this.absoluteBound(bound)) };
    return { ...described, ...bounds, controller, losses, ...(proof && { proof }) };
  }

  private async formOf(
    method: ApproximationName,
    context: Context | undefined,
    precision: DescribeOptions["precision"],
  ): Promise<ExportForm> {
    const { source, options, watch } = this;
    const described = Object.assign(Watch.shared(options), { precision });
    const budget = this.budgetOf(method, described, context);
    const own = context
      ? await this.verified(method, context, budget)
      : await relaxedProgram(source.optimum as Controller, options, budget, watch);
    const form = await measured({ method, steps: method, ...own }, described);
    const frame = (cells: Controller): NormalisedLaw => new NormalisedLaw(cells, new WorkLimit(watch));
    const error =
      form.precision === "f64" ? undefined : await roundingErrorOf(form.controller, form.precision, frame, watch);
    const [costLost, domainKept] = [own.losses.meanCostLost.value, own.losses.domainKept.value];
    return { ...form, ...(error && { error }), exact: false, costLost, domainKept };
  }

  async run(method: ApproximationName, precision = this.options.precision): Promise<Trial> {
    const { problem, optimum } = this.source;
    const { whyNot, needsRegions } = APPROXIMATIONS[method];
    const why = whyNotConvexInputs(problem) ?? whyNot(problem);
    const refusal = (reason: string, limited: boolean): Refusal => ({ method, reason, limited });
    if (why) return refusal(why, false);
    const [{ parameters }, hasLoop] = [sizesOf(problem), "model" in problem];
    if (!hasLoop && this.limit?.triesAll)
      return refusal("a raw program has no loop to prove; to have it all the same, name the method", false);
    if (hasLoop && parameters > MAX_PARAMETERS)
      return refusal(`${parameters} parameters are past its limit of ${MAX_PARAMETERS}`, true);
    if (needsRegions && !optimum) return refusal("the explicit law is too large to compute", true);
    let context: Context | undefined;
    try {
      if (hasLoop) this.context ??= this.newContext();
      context = await this.context;
      context?.effort.renew(this.work);
      return await this.formOf(method, context, precision);
    } catch (error) {
      context?.space.reset();
      return refusalOf(method, error);
    }
  }
}
