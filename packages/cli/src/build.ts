import { type AnyController, type Controller, checkPrecision, type Evaluator, type Problem } from "@polylaw/controller";
import type { Certification } from "@polylaw/lyapunov";
import type { SolveOptions } from "@polylaw/mpc";
import { InputError, Watch } from "@polylaw/numerics";
import {
  bytesOf,
  type Prepared,
  prepareExport,
  proofOf,
  type ReduceOptions,
  type Report,
  reduceFully,
  smallestExplicit,
  startProof,
  type Tried,
} from "@polylaw/reduce";
import type { Made } from "@polylaw/report";
import { timedSolve } from "./timed-solve.js";

/** The search for the smallest form stops within seconds, which is about as long as a proof on this many regions. */
const REGIONS_OF_EARLY_PROOF = 2000;

export interface BuildOptions extends SolveOptions, Pick<ReduceOptions, "certify" | "domainCheck" | "precision"> {}

export interface BudgetOptions extends BuildOptions, Pick<ReduceOptions, "keep" | "onReport"> {
  readonly budget: number | string;
}

export interface Build<Built extends AnyController = Controller> {
  /** With its certificate, if one was found. */
  readonly controller: Built;
  readonly wasm: Uint8Array<ArrayBuffer>;
  /** The module's form: "regions", or a method of `reduce`. */
  readonly method: string;
  /** What the search for a proof came to. */
  readonly certification?: Certification<Built>;
  /** The time that solving took, without the export or the proof. */
  readonly seconds: number;
}

/** The main job: solves a problem, exports its smallest exact explicit form or the best within a budget, and looks for a proof. */
export function build(
  problem: Problem,
  options?: BuildOptions & { readonly precision?: "f64"; readonly budget?: undefined },
): Promise<Build>;
export function build(problem: Problem, options: Partial<BudgetOptions>): Promise<Build<AnyController>>;
export async function build(problem: Problem, options: Partial<BudgetOptions> = {}): Promise<Build<AnyController>> {
  const { controller, wasm, report, seconds } = await buildFully(problem, options);
  const { chosen, certification } = report;
  return { controller, wasm, method: chosen.method, ...(certification && { certification }), seconds };
}

/** A build, with all that its files and its report are made from. */
export interface FullBuild extends Pick<Build<AnyController>, "controller" | "wasm" | "seconds"> {
  /** The controller whose law the module holds. */
  readonly exported: AnyController;
  readonly evaluator?: Evaluator;
  readonly report: Report & { readonly chosen: Tried };
}

/** With no budget, in f64, the controller keeps its regions as its law. In another precision it holds the form, on which the rounding depends. */
export async function buildFully(problem: Problem, options: Partial<BudgetOptions>): Promise<FullBuild> {
  if (options.budget !== undefined) {
    const { controller, wasm, seconds, ...report } = await reduceFully(problem, options);
    return { controller, exported: controller, wasm, seconds, report };
  }
  if (options.keep !== undefined) throw new InputError("keep", "is only for a budget");
  checkPrecision(options.precision);
  const job = Watch.shared(options);
  const solved = await timedSolve(problem, job);
  const isSought = options.certify !== false;
  const early =
    isSought && (options.precision ?? "f64") === "f64" && startProof(solved.controller, job, REGIONS_OF_EARLY_PROOF);
  const { form, chosen, tried } = await smallestExplicit(solved.controller, job);
  const { wasm, method, precision } = form;
  const controller =
    precision === "f64" ? { ...solved.controller, ...(method !== "regions" && { exportAs: method }) } : form.controller;
  const certification = isSought
    ? await (early ? early(controller as Controller) : proofOf(controller, job))
    : undefined;
  return {
    controller: certification?.outcome === "proven" ? certification.certified : controller,
    exported: form.controller,
    evaluator: form.evaluator,
    wasm,
    seconds: solved.seconds,
    report: { chosen, tried, compared: true, certification },
  };
}

/** The module's evaluator, and what the report needs. Time may have run out in the search for a proof, which must not lose the controller. */
export async function finish(
  { exported, evaluator, report }: FullBuild,
  options: Partial<BudgetOptions>,
): Promise<{ prepared: Prepared; made: Made }> {
  const prepared = await prepareExport(
    exported,
    { ...options, maxSeconds: undefined },
    { evaluator, error: report.chosen.error },
  );
  const budget = options.budget === undefined ? undefined : bytesOf(options.budget);
  return { prepared, made: { facts: prepared.facts, report, budget } };
}
