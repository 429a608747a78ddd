// Runs one method: measures what it proposes, and keeps the smallest law that passes the comparison with the optimum.
import { wasmOf } from "@polylaw/codegen";
import {
  type AnyController,
  CONTROLLER_FORMAT,
  CONTROLLER_VERSION,
  type Controller,
  describeEvaluator,
  type ExportOptions,
  type ReducedController,
  worstOperations,
} from "@polylaw/controller";
import { counted, InputError, KernelMemoryError, LimitError, NumericalError, Watch } from "@polylaw/numerics";
import { checkEquality, Effort, notProven } from "@polylaw/verify";
import type { MethodOptions, Proposal, Source, Task } from "./method.js";
import { METHODS, type MethodName } from "./methods/index.js";
import { Layout } from "./shapes/layout.js";

/** A module's code is never smaller. */
const LEAST_CODE_BYTES = 250;

export interface Form extends Pick<Proposal, "steps" | "contents" | "figures"> {
  readonly method: string;
  readonly controller: AnyController;
  readonly wasm: Uint8Array<ArrayBuffer>;
  /** A bound on the sums, products, quotients and comparisons of reals in one evaluation. */
  readonly operations: number;
  readonly exact: boolean;
  /** The mean share by which the closed loop's cost is above the optimum's. */
  readonly costLost: number;
  /** The share of the exact domain that it keeps. */
  readonly domainKept: number;
}

/** Why a method gave nothing. */
export interface Refusal {
  readonly method: string;
  readonly reason: string;
  /** Whether it applies, and came to a limit. */
  readonly limited: boolean;
  /** Whether that was the precision of doubles. */
  readonly isNumerical?: boolean;
}

export const isForm = (trial: Form | Refusal): trial is Form => "wasm" in trial;

export interface TrialOptions extends ExportOptions, MethodOptions {
  /** The work that each of the method's variants may do. A hundred million is a second or two. */
  readonly work: number;
  /** The work that all may do together, but for the comparisons. */
  readonly totalWork?: number;
}

type Described = Omit<Form, "wasm" | "operations" | "exact" | "costLost" | "domainKept">;

async function measured(form: Described, options: ExportOptions): Promise<Form> {
  const evaluator = await describeEvaluator(form.controller, options);
  const figures = { operations: worstOperations(evaluator), exact: true, costLost: 0, domainKept: 1 };
  return { ...form, wasm: await wasmOf(evaluator), ...figures };
}

/** The critical regions as they are. */
export function tableOf(controller: Controller, options: ExportOptions): Promise<Form> {
  const regions = controller.law.regions.length;
  return measured(
    { method: "regions", steps: "regions", contents: counted(regions, "region"), figures: { regions }, controller },
    options,
  );
}

function controllerOf(
  { problem, optimum }: Source,
  method: string,
  { law, observer }: Pick<Proposal, "law" | "observer">,
): ReducedController {
  const reduction = { method, exact: true };
  if (!optimum)
    return {
      format: CONTROLLER_FORMAT,
      version: CONTROLLER_VERSION,
      problem,
      ...(observer && { observer }),
      reduction,
      law,
    };
  const { law: regions, exportAs: _, certificate: __, ...head } = optimum;
  return { ...head, reduction, optimum: regions, law };
}

/** An error that ends one variant and not the job, as any limit but the job's time does. Others are thrown again. */
function refusalOf(method: string, error: unknown): Refusal {
  const isLimit = error instanceof KernelMemoryError || (error instanceof LimitError && error.limit !== "seconds");
  const isUnsound = error instanceof NumericalError || (error instanceof InputError && error.field.startsWith("law."));
  if (isLimit || isUnsound)
    return { method, reason: error.message, limited: true, ...(isUnsound && { isNumerical: true }) };
  throw error;
}

/** A workshop keeps the optimum's geometry from one method to the next. */
export class Workshop {
  private readonly source: Source;
  private readonly options: TrialOptions;
  private readonly watch: Watch;
  private readonly effort: Effort;
  private spent = 0;
  private known: Layout | undefined;
  /** What stopped the geometry from being worked out. */
  private failure: unknown;

  constructor(source: Source, options: TrialOptions) {
    this.source = source;
    this.options = options;
    this.watch = Watch.over(options);
    this.effort = new Effort(this.watch);
  }

  /** Gives the next method the whole of the total work. */
  afresh(): this {
    this.effort.renew(Infinity);
    this.spent = 0;
    return this;
  }

  private layout(): Layout {
    if (this.failure) throw this.failure;
    try {
      this.known ??= new Layout(this.source.optimum as Controller, this.effort);
    } catch (error) {
      this.failure = error;
      throw error;
    }
    return this.known;
  }

  /** Does a piece of work with a fresh allowance. One that is cut short leaves the geometry part way through. */
  private async attempt<Result>(
    method: string,
    work: () => Promise<Result> | Result,
    isComparison = false,
  ): Promise<Result | Refusal> {
    const { work: allowance, totalWork = Infinity } = this.options;
    this.spent += this.effort.renew(Infinity);
    this.effort.renew(isComparison ? 2 * allowance : Math.max(1, Math.min(allowance, totalWork - this.spent)));
    try {
      return await work();
    } catch (error) {
      this.known?.law.space.reset();
      return refusalOf(method, error);
    }
  }

  private compared(form: Form): Promise<Form | Refusal> {
    const { method } = form;
    return this.attempt(
      method,
      () => {
        const fault =
          this.source.optimum && checkEquality(form.controller as ReducedController, this.effort, this.known?.law);
        return fault
          ? {
              method,
              reason: `its result failed the comparison: ${notProven(fault).reason}`,
              limited: true,
              isNumerical: true,
            }
          : form;
      },
      true,
    );
  }

  /** Variants that cannot come under `bytesToBeat` are passed over. */
  async run(method: MethodName, bytesToBeat = Infinity): Promise<Form | Refusal> {
    const { source, options, watch } = this;
    const task: Task = { ...source, options, watch, layout: () => this.layout() };
    const variants =
      METHODS[method].whyNot(source.problem) ?? (await this.attempt(method, () => METHODS[method].variants(task)));
    if (typeof variants === "string") return { method, reason: variants, limited: false };
    if ("reason" in variants) return variants;
    let [best, refusal]: [Form | undefined, Refusal | undefined] = [undefined, undefined];
    for (const { leastBytes = 0, isLastResort, propose } of variants) {
      const bytes = Math.min(best?.wasm.length ?? Infinity, bytesToBeat);
      if ((isLastResort && (best || !refusal?.isNumerical)) || leastBytes + LEAST_CODE_BYTES >= bytes) continue;
      const form = await this.attempt(method, async () => {
        const { steps, contents, figures, ...own } = await propose(bytes);
        return measured({ method, steps, contents, figures, controller: controllerOf(source, method, own) }, options);
      });
      if (isForm(form) && form.wasm.length >= bytes) continue;
      const checked = isForm(form) ? await this.compared(form) : form;
      if (isForm(checked)) best = checked;
      else if (!refusal || checked.isNumerical) refusal = checked;
    }
    return best ?? refusal ?? { method, reason: "it would be no smaller", limited: false };
  }
}
