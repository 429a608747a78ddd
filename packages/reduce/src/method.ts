import {
  CONTROLLER_FORMAT,
  CONTROLLER_VERSION,
  type Controller,
  type Observer,
  type ReducedController,
} from "@polylaw/controller";
import type { ReducedLaw } from "@polylaw/laws";
import { observerOf } from "@polylaw/mpc/internal";
import type { Watch } from "@polylaw/numerics";
import { canOverlap, normalFormOf, type ResolvedProblem } from "@polylaw/problem/internal";
import type { RegionGeometry } from "./shapes/geometry.js";

/** The options that belong to one method. Each method lists its own, with their values. */
export interface MethodOptions {
  /** For clip: how the saturated inputs are recovered. By default, the smaller. */
  readonly recover?: "clipping" | "separator";
  /** For lifting: clip the unsaturated pieces, which is the default; or cover the rest of the domain with a convex hull. */
  readonly evaluator?: "clip" | "hull";
  /** For lifting: the least total bend, by an LP, which is the default; or the least squares, by a QP. */
  readonly program?: "lp" | "qp";
}

export interface Source {
  readonly problem: ResolvedProblem;
  /** The controller of the critical regions. Absent if it was too large, and the method can do without. */
  readonly optimum?: Controller;
  /** What stopped the explicit solver, if it was run and gave nothing. */
  readonly stopped?: Error;
}

export interface Task extends Source {
  readonly options: MethodOptions;
  readonly watch: Watch;
  /** The optimum's geometry, which counts its work against this task's limit. */
  geometry(): RegionGeometry;
}

export interface Proposal {
  readonly law: ReducedLaw;
  /** With its horizon and terminal set worked out, where there is no optimum to take it from. */
  readonly problem?: ResolvedProblem;
  /** For offset-free tracking, where there is no optimum to take it from. */
  readonly observer?: Observer;
  /** What was done, such as "merge + lifting + clip". */
  readonly steps: string;
  /** What the law holds, in words. */
  readonly contents: string;
  /** Figures for the report. */
  readonly figures: Readonly<Record<string, number | boolean>>;
}

/** One way in which a method can go. The smallest that passes the check is kept. */
export interface Variant {
  /** No law of this variant has smaller tables. */
  readonly leastBytes?: number;
  /** It is tried only if all before it failed in their numbers. */
  readonly isLastResort?: boolean;
  /** Failure is a `LimitError` or a `NumericalError`. */
  propose(bytesToBeat: number): Promise<Proposal>;
}

/** A way to make a controller smaller. It is not trusted: what it proposes is compared with the optimum. */
export interface Method {
  readonly options: Readonly<Partial<Record<keyof MethodOptions, readonly string[]>>>;
  /** Why it does not apply, if that can be told from the problem. */
  whyNot(problem: ResolvedProblem): string | undefined;
  /** The variants; or why it does not apply. */
  variants(task: Task): readonly Variant[] | string;
}

export const unlessDisjoint = (problem: ResolvedProblem): string | undefined =>
  canOverlap(problem) ? "this law's regions overlap, and their boundaries are curved" : undefined;

/** What every controller's file starts with. */
export function headOf(problem: ResolvedProblem): Pick<Controller, "format" | "version" | "problem" | "observer"> {
  const observer =
    "model" in problem &&
    (problem.offsetFree || problem.sensors) &&
    observerOf(problem, normalFormOf(problem).modes[0]);
  return { format: CONTROLLER_FORMAT, version: CONTROLLER_VERSION, problem, ...(observer && { observer }) };
}

/** The optimum, without what belongs to one export of it. */
export function regionsAlone(optimum: Controller): Controller {
  const { exportAs: _, form: __, certificate: ___, precision: ____, ...regions } = optimum;
  return regions;
}

export function controllerOf(
  { problem: stated, optimum }: Source,
  method: string,
  { law, observer, problem = stated }: Pick<Proposal, "law" | "observer" | "problem">,
): ReducedController {
  const reduction = { method, exact: true };
  if (!optimum) return { ...headOf(problem), ...(observer && { observer }), reduction, law };
  const { law: regions, ...head } = regionsAlone(optimum);
  return { ...head, reduction, optimum: regions, law };
}
