import { type AnyController, type Controller, checkPrecision, type Problem } from "@polylaw/controller";
import type { Certification } from "@polylaw/lyapunov";
import { type SolveOptions, solve } from "@polylaw/mpc";
import { InputError, Watch } from "@polylaw/numerics";
import { type Form, proofOf, type ReduceOptions, reduceFully, smallestExplicit } from "@polylaw/reduce";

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

export async function timedSolve(
  problem: Problem,
  options: SolveOptions,
): Promise<Pick<Build, "controller" | "seconds">> {
  const start = performance.now();
  const controller = await solve(problem, options);
  return { controller, seconds: (performance.now() - start) / 1000 };
}

/** The main job: solves a problem, exports its smallest exact explicit form or the best within a budget, and looks for a proof. */
export function build(
  problem: Problem,
  options?: BuildOptions & { readonly precision?: "f64"; readonly budget?: undefined },
): Promise<Build>;
export function build(problem: Problem, options: Partial<BudgetOptions>): Promise<Build<AnyController>>;
export async function build(problem: Problem, options: Partial<BudgetOptions> = {}): Promise<Build<AnyController>> {
  if (options.budget === undefined) {
    const { form: _, ...built } = await buildSmallest(problem, options);
    return built;
  }
  const { controller, wasm, chosen, certification, seconds } = await reduceFully(problem, options);
  return { controller, wasm, method: chosen.method, certification, seconds };
}

/** In f64 the controller keeps its regions as its law. In another precision it holds the form, on which the rounding depends. */
export async function buildSmallest(
  problem: Problem,
  options: Partial<BudgetOptions>,
): Promise<Build<AnyController> & { form: Form }> {
  if (options.keep !== undefined) throw new InputError("keep", "is only for a budget");
  checkPrecision(options.precision);
  const job = Watch.shared(options);
  const solved = await timedSolve(problem, job);
  const form = await smallestExplicit(solved.controller, job);
  const { wasm, method, precision } = form;
  const controller =
    precision === "f64" ? { ...solved.controller, ...(method !== "regions" && { exportAs: method }) } : form.controller;
  const built = { ...solved, controller, wasm, method, form };
  if (options.certify === false) return built;
  const certification = await proofOf(controller, job);
  return {
    ...built,
    ...(certification.outcome === "proven" && { controller: certification.certified }),
    certification,
  };
}
