// The main job: solve, choose a form, hand the controller over, and prove it.

import { type AnyController, isReduced } from "@polylaw/controller";
import type { Device } from "@polylaw/device/internal";
import { type Evaluator, isSolved } from "@polylaw/laws/internal";
import type { DerivedDomain } from "@polylaw/mpc";
import { isTimeLimit, runAsyncJob, Watch } from "@polylaw/numerics/internal";
import type { Problem } from "@polylaw/problem";
import {
  awaitsProof,
  type ExportForm,
  type GuaranteeCost,
  guaranteeCostOf,
  hasBudget,
  MOST_BYTES,
  proven,
  proverFor,
  type Report,
  type Selection,
  type Source,
  selectAsAsked,
  selectByDefault,
  sourceOf,
  type Tried,
  triedOf,
} from "@polylaw/reduce/internal";
import { type BudgetOptions, type Build, type BuildOptions, checkBuildOptions } from "./options.js";
import { selectWithStep } from "./with-step.js";

/** A build, with all that its files and its report are made from. */
export interface FullBuild extends Omit<Build<AnyController>, "method" | "certification"> {
  /** The controller whose law the module holds. */
  readonly exported: AnyController;
  readonly evaluator?: Evaluator;
  /** Present if the module has the whole controller. */
  readonly device?: Device;
  readonly ranking?: Pick<Selection, "rule" | "lawBudget">;
  readonly report: Report & { readonly chosen: Tried };
}

export interface PipelineOptions extends Partial<BudgetOptions> {
  /** For a host with little memory. Unlike `maxRegions`, passing it leads to the online form. */
  readonly defaultMaxRegions?: number;
  /** Gets the controller before a search for its proof, if there is to be one. */
  readonly beforeProof?: (unproven: FullBuild) => Promise<void>;
}

const summaryOf = ({ controller, wasm, form, reason, domain, seconds, report }: FullBuild): Build<AnyController> => {
  const { chosen, certification, guarantee } = report;
  return {
    controller,
    wasm,
    form,
    method: chosen.method,
    reason,
    ...(domain && { domain }),
    ...(certification && { certification }),
    ...(guarantee && { guarantee }),
    seconds,
  };
};

/** The regions stay the law, with the form beside them, unless a bound on the rounding depends on that form. */
function storedOf({ controller, method, precision }: ExportForm, { optimum }: Source): AnyController {
  if (!optimum || (precision !== "f64" && method !== "online")) return controller;
  const exported = isReduced(controller) && { exportAs: method, form: controller.law };
  return { ...optimum, ...(precision !== "f64" && { precision }), ...exported };
}

/** The controller is of use without this figure, so running out of time here does not lose it. */
async function costOf({ problem }: Source, options: PipelineOptions): Promise<GuaranteeCost | undefined> {
  if (!("guarantee" in problem)) return undefined;
  return runAsyncJob(options, (own) => guaranteeCostOf(problem, Watch.over(own))).catch((error: unknown) => {
    if (!isTimeLimit(error)) throw error;
    return undefined;
  });
}

export async function buildFully(problem: Problem, options: PipelineOptions): Promise<FullBuild> {
  checkBuildOptions(options);
  let domain: DerivedDomain | undefined;
  const job = Object.assign(Watch.shared(options) as Omit<PipelineOptions, "form">, {
    form: undefined,
    only: options.form,
    onDomain(derived: DerivedDomain, text: string): void {
      domain = derived;
      options.onDomain?.(derived, text);
    },
  });
  const isBudgeted = hasBudget(options);

  const start = performance.now();
  const source = await runAsyncJob(job, (own) => sourceOf(problem, own));
  const seconds = (performance.now() - start) / 1000;
  const prove = proverFor(source, job);

  const select = isBudgeted ? selectAsAsked : selectByDefault;
  const selection = await runAsyncJob<typeof job, Selection & Partial<Pick<FullBuild, "device" | "wasm">>>(
    job,
    (own) => (own.step ? selectWithStep((asked) => select(source, asked), own) : select(source, own)),
  );
  const { form: chosen, tried, reason, rule, lawBudget, device, wasm = chosen.wasm } = selection;
  const stored = isBudgeted ? chosen : { ...chosen, controller: storedOf(chosen, source) };
  const form = isSolved(chosen.controller.law) ? "online" : "explicit";
  if (!isBudgeted && form === "online" && chosen.wasm.length > MOST_BYTES && "model" in source.problem)
    Watch.over(job).warn(
      `even the online form takes ${chosen.wasm.length} bytes; it grows with horizon.control and horizon.constraints`,
    );
  const unproven: FullBuild = {
    controller: stored.controller,
    exported: chosen.controller,
    evaluator: chosen.evaluator,
    ...(device && { device }),
    wasm,
    form,
    reason: `The form is ${form}, since ${reason}.`,
    ranking: { rule, lawBudget },
    ...(domain && { domain }),
    seconds,
    report: { chosen: triedOf(chosen), tried, compared: !!source.optimum && !chosen.isSampled },
  };

  await options.onController?.(summaryOf(unproven));
  if (awaitsProof(stored, job)) await options.beforeProof?.(unproven);

  const { controller, certification } = await proven(stored, source, job, prove);
  const guarantee = await costOf(source, job);
  const report = { ...unproven.report, certification, ...(guarantee && { guarantee }) };
  options.onReport?.(report);
  return { ...unproven, controller, report };
}

/**
 * The main job: solves a problem, chooses the form of its module, and looks for a proof.
 * Where the regions are far past their default limit, the law is an online one, which `form: "explicit"` rules out.
 */
export function build(
  problem: Problem,
  options?: BuildOptions & {
    readonly precision?: "f64";
    readonly budget?: undefined;
    readonly operations?: undefined;
    readonly form?: "explicit";
  },
): Promise<Build>;
export function build(problem: Problem, options: Partial<BudgetOptions>): Promise<Build<AnyController>>;
export async function build(problem: Problem, options: Partial<BudgetOptions> = {}): Promise<Build<AnyController>> {
  return summaryOf(await buildFully(problem, options));
}
