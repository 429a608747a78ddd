// Runs one approximate method: has the checker judge what it proposes, and measures it.
import { wasmOf } from "@polylaw/codegen";
import {
  type Controller,
  cellsOf,
  type DescribeOptions,
  describeEvaluator,
  type ResolvedMpc,
  sizesOf,
} from "@polylaw/controller";
import { leastDistanceOf } from "@polylaw/mpc";
import { NumericalError, Watch } from "@polylaw/numerics";
import { Effort, FramedLaw, judge, type Subject, subjectOfController } from "@polylaw/verify";
import { roundingErrorOf } from "../error.js";
import { type Form, measured, type Refusal, refusalOf } from "../form.js";
import type { Source } from "../method.js";
import { APPROXIMATIONS, type ApproximationName } from "./index.js";
import { lossesOf } from "./losses.js";
import { MAX_PARAMETERS, Study } from "./study.js";
import { type ApproximateLaw, type ApproximationOptions, approximationOf, type Budget } from "./task.js";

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
    const { source, watch, limit } = this;
    const reference = source.optimum
      ? { controller: source.optimum }
      : { program: await leastDistanceOf(source.problem, watch) };
    return new Study(
      source.problem as ResolvedMpc,
      reference,
      new Effort(watch, limit?.hasRivals ? WORK.several : WORK.one),
    );
  }

  private async formOf(
    method: ApproximationName,
    study: Study,
    precision: DescribeOptions["precision"],
  ): Promise<Form> {
    const { limit, watch } = this;
    const described = Object.assign(Watch.shared(this.options), { precision });
    const sizes = new WeakMap<ApproximateLaw, number>();
    const sizeOf = async (law: ApproximateLaw): Promise<number> => {
      const controller = approximationOf(study.problem, method, law);
      if (!sizes.has(law)) sizes.set(law, (await wasmOf(await describeEvaluator(controller, described))).length);
      return sizes.get(law) as number;
    };
    const budget = limit && { ...limit, realBytes: (precision ?? "f64") === "f64" ? 8 : 4, sizeOf };
    const options = { ...this.options, unproven: this.options.unproven && !budget };
    const { law, certificate, contents, figures } = await APPROXIMATIONS[method].propose({ study, options, budget });

    const controller = { ...approximationOf(study.problem, method, law), ...(certificate && { certificate }) };
    const cells = cellsOf(controller) as Controller;
    const proof = certificate && (await judge(subjectOfController(cells) as Subject, certificate, new Effort(watch)));
    if (proof && (proof.outcome !== "proven" || proof.partial))
      throw new NumericalError(
        `its certificate failed the check: ${"reason" in proof ? proof.reason : "it covers only a part"}`,
      );
    const losses = lossesOf(study, controller, cells);
    const form = await measured({ method, steps: method, contents, figures, controller }, described);
    const frame = (own: Controller): FramedLaw => new FramedLaw(own, new Effort(watch));
    const error =
      form.precision === "f64" ? undefined : await roundingErrorOf(form.controller, form.precision, frame, watch);
    const [costLost, domainKept] = [losses.meanCostLost.value, losses.domainKept.value];
    return { ...form, ...(error && { error }), exact: false, costLost, domainKept, losses, ...(proof && { proof }) };
  }

  async run(method: ApproximationName, precision = this.options.precision): Promise<Form | Refusal> {
    const { problem, optimum } = this.source;
    const { whyNot, needsRegions } = APPROXIMATIONS[method];
    const reason = whyNot(problem);
    if (reason) return { method, reason, limited: false };
    const { parameters } = sizesOf(problem);
    if (parameters > MAX_PARAMETERS)
      return { method, reason: `${parameters} parameters are past its limit of ${MAX_PARAMETERS}`, limited: true };
    if (needsRegions && !optimum) return { method, reason: "the explicit law is too large to compute", limited: true };
    let study: Study | undefined;
    try {
      this.study ??= this.studied();
      study = await this.study;
      return await this.formOf(method, study, precision);
    } catch (error) {
      study?.space.reset();
      return refusalOf(method, error);
    }
  }
}
