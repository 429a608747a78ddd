// Runs one approximate method: has the checker judge what it proposes, and measures it.
import { printWasm } from "@polylaw/codegen";
import { type Controller, cellsOf, type DescribeOptions, describeEvaluator } from "@polylaw/controller";
import { WorkLimit } from "@polylaw/geometry/internal";
import { leastDistanceOf } from "@polylaw/mpc";
import { NumericalError, Watch } from "@polylaw/numerics/internal";
import { type ResolvedMpc, sizesOf } from "@polylaw/problem";
import { judge, NormalisedLaw, systemOfController, verify } from "@polylaw/verify/internal";
import { roundingErrorOf } from "../error.js";
import { type Form, measured, type Refusal, refusalOf } from "../form.js";
import type { Source } from "../method.js";
import { APPROXIMATIONS, type ApproximationName } from "./index.js";
import { lossesOf } from "./losses.js";
import { relaxedProgram } from "./relaxed/raw.js";
import { MAX_PARAMETERS, Study } from "./study.js";
import { type ApproximateLaw, type ApproximationOptions, approximationOf, type Budget, type Judged } from "./task.js";

/** The work on regions and their functions: some minutes for a method that was asked for, and some seconds for several. */
const WORK = { one: 1e10, several: 1e9 };

export class Approximator {
  private readonly source: Source;
  private readonly options: ApproximationOptions & DescribeOptions;
  private readonly limit: Pick<Budget, "bytes" | "keep" | "hasRivals"> | undefined;
  private readonly watch: Watch;
  private study: Promise<Study> | undefined;

  constructor(source: Source, options: Approximator["options"], limit?: Approximator["limit"]) {
    this.source = source;
    this.options = options;
    this.limit = limit;
    this.watch = Watch.over(options);
  }

  private async studied(): Promise<Study> {
    const { source, watch } = this;
    const reference = source.optimum
      ? { controller: source.optimum }
      : { program: await leastDistanceOf(source.problem, watch) };
    return new Study(source.problem as ResolvedMpc, reference, new WorkLimit(watch));
  }

  private budgetOf(method: ApproximationName, described: DescribeOptions): Budget | undefined {
    const sizes = new WeakMap<ApproximateLaw, number>();
    const sizeOf = async (law: ApproximateLaw): Promise<number> => {
      const controller = approximationOf(this.source.problem, method, law);
      if (!sizes.has(law)) sizes.set(law, printWasm(await describeEvaluator(controller, described)).length);
      return sizes.get(law) as number;
    };
    return this.limit && { ...this.limit, realBytes: (described.precision ?? "f64") === "f64" ? 8 : 4, sizeOf };
  }

  private async judged(method: ApproximationName, study: Study, budget: Budget | undefined): Promise<Judged> {
    const { watch } = this;
    const options = { ...this.options, unproven: this.options.unproven && !budget };
    const { law, certificate, walls, ...described } = await APPROXIMATIONS[method].propose({ study, options, budget });
    const controller = { ...approximationOf(study.problem, method, law), ...(certificate && { certificate }) };
    const cells = cellsOf(controller);
    const proof =
      certificate &&
      (await (cells
        ? judge(systemOfController(cells), certificate, new WorkLimit(watch))
        : verify(controller, Watch.shared(watch))));
    if (proof && (proof.outcome !== "proven" || proof.partial))
      throw new NumericalError(
        `its certificate failed the check: ${"reason" in proof ? proof.reason : "it covers only a part"}`,
      );
    return {
      ...described,
      controller,
      losses: await lossesOf(study, controller, cells, walls),
      ...(proof && { proof }),
    };
  }

  private async formOf(
    method: ApproximationName,
    study: Study | undefined,
    precision: DescribeOptions["precision"],
  ): Promise<Form> {
    const { source, options, watch } = this;
    const described = Object.assign(Watch.shared(options), { precision });
    const budget = this.budgetOf(method, described);
    const own = study
      ? await this.judged(method, study, budget)
      : await relaxedProgram(source.optimum as Controller, options, budget, watch);
    const form = await measured({ method, steps: method, ...own }, described);
    const frame = (cells: Controller): NormalisedLaw => new NormalisedLaw(cells, new WorkLimit(watch));
    const error =
      form.precision === "f64" ? undefined : await roundingErrorOf(form.controller, form.precision, frame, watch);
    const [costLost, domainKept] = [own.losses.meanCostLost.value, own.losses.domainKept.value];
    return { ...form, ...(error && { error }), exact: false, costLost, domainKept };
  }

  async run(method: ApproximationName, precision = this.options.precision): Promise<Form | Refusal> {
    const { problem, optimum } = this.source;
    const { whyNot, needsRegions } = APPROXIMATIONS[method];
    const reason = whyNot(problem);
    if (reason) return { method, reason, limited: false };
    const [{ parameters }, hasLoop] = [sizesOf(problem), "model" in problem];
    if (!hasLoop && this.limit?.hasRivals)
      return {
        method,
        reason: "a raw program has no loop to prove; to have it all the same, name the method",
        limited: false,
      };
    if (hasLoop && parameters > MAX_PARAMETERS)
      return { method, reason: `${parameters} parameters are past its limit of ${MAX_PARAMETERS}`, limited: true };
    if (needsRegions && !optimum) return { method, reason: "the explicit law is too large to compute", limited: true };
    let study: Study | undefined;
    try {
      if (hasLoop) this.study ??= this.studied();
      study = await this.study;
      study?.effort.renew(this.limit?.hasRivals ? WORK.several : WORK.one);
      return await this.formOf(method, study, precision);
    } catch (error) {
      study?.space.reset();
      return refusalOf(method, error);
    }
  }
}
