// What comes of trying a method: a form of the controller, measured; or a refusal.

import { printWasm } from "@polylaw/codegen";
import { type AnyController, type DescribeOptions, describeEvaluator } from "@polylaw/controller";
import type { Quadratic } from "@polylaw/geometry";
import { type Evaluator, type Precision, worstOperations } from "@polylaw/laws/internal";
import type { Certification } from "@polylaw/lyapunov";
import {
  endsOneSearch,
  type Inequalities,
  InfeasibleError,
  InputError,
  LimitError,
  NumericalError,
} from "@polylaw/numerics";
import { SingularHessianError } from "@polylaw/parametric/internal";
import type { GuaranteeCost, Proven } from "@polylaw/verify/internal";
import type { Losses } from "./approximate/losses.js";
import type { Size } from "./budget.js";
import type { RoundingError } from "./error.js";
import type { Proposal } from "./method.js";

/** From a state where A x <= b, the sum of all the stages' costs lies between the two. */
export interface CostBound extends Inequalities {
  readonly lower: Quadratic;
  readonly upper: Quadratic;
}

export interface ExportForm extends Pick<Proposal, "steps" | "contents" | "figures"> {
  readonly method: string;
  readonly controller: AnyController;
  readonly evaluator: Evaluator;
  readonly wasm: Uint8Array<ArrayBuffer>;
  /** A bound on the sums, products, quotients and comparisons of reals in one evaluation. */
  readonly operations: number;
  readonly precision: Precision;
  /** Below f64, what rounding can do to the input. */
  readonly error?: RoundingError;
  /** Whether the law, but for rounding, is the optimum. */
  readonly exact: boolean;
  /** Whether an exact law was checked only at samples, and not compared with the regions at every state. */
  readonly isSampled?: boolean;
  /** The mean share by which the closed loop's cost is above the optimum's. */
  readonly costLost: number;
  /** The share of the exact domain that it keeps. */
  readonly domainKept: number;
  /** For an approximation: all that it gives up; and, unless none was asked for, what its certificate proves. */
  readonly losses?: Losses;
  readonly proof?: Proven;
  /** For switching, if they were asked for. */
  readonly costBounds?: readonly CostBound[];
}

/** Why a method gave nothing. */
export interface Refusal {
  readonly method: string;
  readonly reason: string;
  /** Whether the precision could not hold the law. */
  readonly isUnheld?: boolean;
  /** Whether it applies, and came to a limit. */
  readonly limited: boolean;
  /** Whether that was the precision of doubles. */
  readonly isNumerical?: boolean;
}

export type Trial = ExportForm | Refusal;

export const isForm = (trial: Trial): trial is ExportForm => "wasm" in trial;

export type Tried = Omit<ExportForm, "controller" | "evaluator" | "wasm"> & { readonly bytes: number };

export const triedOf = ({ controller: _, evaluator: __, wasm, ...figures }: ExportForm): Tried => ({
  ...figures,
  bytes: wasm.length,
});
export const measuresOf = (trial: Trial): Tried | Refusal => (isForm(trial) ? triedOf(trial) : trial);

export interface Report {
  /** What was chosen, if anything was. */
  readonly chosen?: Tried;
  readonly tried: readonly (Tried | Refusal)[];
  /** Whether the chosen law was compared with the regions at every state, and not only at samples. */
  readonly compared: boolean;
  /** Present if the regions that were given are not the problem's optimum. Every figure is then measured against them. */
  readonly against?: "regions";
  /** What the search for a proof came to. For an exact form, it holds for every other. */
  readonly certification?: Certification<AnyController>;
  /** For a build of a problem with `guarantee`, what that has cost. */
  readonly guarantee?: GuaranteeCost;
}

export interface Selection {
  readonly form: ExportForm;
  readonly tried: (Tried | Refusal)[];
  /** Why it was chosen, as a clause. */
  readonly reason: string;
  /** How the forms were ranked, in sentences. */
  readonly rule?: string;
  /** The most that the law alone could take. */
  readonly lawBudget?: Size;
}

export function errorOf({ method, reason, limited, isUnheld }: Refusal): Error {
  if (limited) return new LimitError("size", `${method} stopped: ${reason}`);
  return new InfeasibleError(isUnheld ? reason : `${method} does not apply: ${reason}`);
}

type Described = Pick<ExportForm, "method" | "steps" | "contents" | "figures" | "controller">;

export async function measured(form: Described, options: DescribeOptions): Promise<ExportForm> {
  const { precision = "f64" } = options;
  const controller = { ...form.controller, ...(precision !== "f64" && { precision }) };
  const evaluator = await describeEvaluator(controller, options);
  const figures = { operations: worstOperations(evaluator), precision, exact: true, costLost: 0, domainKept: 1 };
  return { ...form, controller, evaluator, wasm: printWasm(evaluator), ...figures };
}

/** An error that ends one variant and not the job. Others are thrown again. */
export function refusalOf(method: string, error: unknown): Refusal {
  if (error instanceof InfeasibleError) return { method, reason: error.message, limited: false, isUnheld: true };
  if (error instanceof SingularHessianError) return { method, reason: error.message, limited: false };
  const isUnsound = error instanceof NumericalError || (error instanceof InputError && error.field.startsWith("law."));
  if (endsOneSearch(error) || isUnsound)
    return { method, reason: error.message, limited: true, ...(isUnsound && { isNumerical: true }) };
  throw error;
}
