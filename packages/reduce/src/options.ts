// The options of `reduce`, and their check.

import type { DescribeOptions } from "@polylaw/controller";
import { checkPrecision, SCHEMES } from "@polylaw/laws/internal";
import type { SolveOptions } from "@polylaw/mpc";
import { InputError } from "@polylaw/numerics";
import { MAX_DEPTH } from "./approximate/boxes/grow.js";
import { APPROXIMATION_NAMES, APPROXIMATIONS, type ApproximationName, isApproximation } from "./approximate/index.js";
import { MAX_LEVELS } from "./approximate/multirate/coarse.js";
import { MAX_SEQUENCES } from "./approximate/switching/sequences.js";
import type { ApproximationOptions } from "./approximate/task.js";
import { type BudgetFlags, budgetOf, hasBudget } from "./budget.js";
import type { Report } from "./form.js";
import type { MethodOptions } from "./method.js";
import { METHOD_NAMES, METHODS, type MethodName } from "./methods/index.js";

const MAX_SHORT_HORIZON = 100;

export interface ReduceOptions extends SolveOptions, DescribeOptions, MethodOptions, ApproximationOptions, BudgetFlags {
  /** Give this or a budget. An approximate method takes both, and the budget then sets its accuracy. */
  readonly method?: MethodName | ApproximationName;
  /** False skips the search for an exact law's proof. */
  readonly certify?: boolean;
  /** Hears of all that was tried, also when nothing fits. */
  readonly onReport?: (report: Report) => void;
}

/** What a build adds. */
export interface SelectOptions extends ReduceOptions {
  /** Only forms of this kind are made. */
  readonly only?: "explicit" | "online";
  /** For a host with little memory. Unlike `maxRegions`, passing it leads to the online form. */
  readonly defaultMaxRegions?: number;
}

type Rule = readonly [what: string, accepts: (value: unknown) => boolean];

const oneOf = (...values: readonly unknown[]): Rule => [values.join(" or "), (value) => values.includes(value)];
const upTo = (most: number): Rule => [
  `a whole number from 1 to ${most}`,
  (value) => Number.isInteger(value) && Number(value) >= 1 && Number(value) <= most,
];
const below = (most: number): Rule => [
  `a number above 0${most < Infinity ? ` and below ${most}` : ""}`,
  (value) => typeof value === "number" && value > 0 && value < most,
];

const steps: Rule = [
  `whole numbers that rise, from 0 to ${MAX_SHORT_HORIZON}`,
  (value) =>
    Array.isArray(value) &&
    value.every((step, k) => Number.isInteger(step) && step > (value[k - 1] ?? -1) && step <= MAX_SHORT_HORIZON),
];

const RULES: Record<Exclude<keyof ApproximationOptions, "keep">, Rule> = {
  horizon: upTo(MAX_SHORT_HORIZON),
  continuous: oneOf(true, false),
  depth: upTo(MAX_DEPTH),
  tolerance: below(Infinity),
  bound: oneOf("global", "local"),
  form: oneOf("lp", "lmi"),
  ultimate: below(1),
  case: oneOf("A", "B", "C"),
  switches: steps,
  candidates: upTo(MAX_SEQUENCES),
  layer: below(1),
  pole: below(1),
  costBounds: oneOf(true, false),
  factor: ["a number above 1", (value) => typeof value === "number" && value > 1 && value < Infinity],
  levels: upTo(MAX_LEVELS),
  scheme: oneOf(...SCHEMES),
  rate: below(1),
  unproven: oneOf(true, false),
};

function checkOwned(
  name: string,
  value: unknown,
  method: unknown,
  owners: readonly string[],
  [what, accepts]: Rule,
): void {
  if (value === undefined) return;
  const listed =
    owners.length > 1 ? `methods ${owners.slice(0, -1).join(", ")} and ${owners.at(-1)}` : `method ${owners[0]}`;
  if (!owners.some((owner) => owner === method)) throw new InputError(name, `is only for the ${listed}`);
  if (!accepts(value)) throw new InputError(name, `must be ${what}, not ${value}`);
}

export function checkOptions(options: ReduceOptions): void {
  const { method, keep } = options;
  const names = [...METHOD_NAMES, ...APPROXIMATION_NAMES];
  if (method !== undefined && !names.includes(method))
    throw new InputError("method", `must be one of ${names.join(", ")}, not ${method}`);
  if ((method === undefined) !== hasBudget(options) && !isApproximation(method))
    throw new InputError("", "give either a method or a budget");
  budgetOf(options);
  checkPrecision(options.precision);
  if (keep !== undefined && !hasBudget(options) && !isApproximation(method))
    throw new InputError("keep", "is only for a budget, or an approximate method");
  if (keep !== undefined && !(keep > 0 && keep <= 1))
    throw new InputError("keep", `must be above 0 and at most 1, not ${keep}`);
  if (options.pole !== undefined && options.layer === undefined) throw new InputError("pole", "is only for a layer");
  for (const owner of METHOD_NAMES)
    for (const [name, values] of Object.entries(METHODS[owner].options))
      checkOwned(name, options[name as keyof MethodOptions], method, [owner], oneOf(...values));
  for (const name of Object.keys(RULES) as (keyof typeof RULES)[]) {
    const owners = APPROXIMATION_NAMES.filter((owner) => APPROXIMATIONS[owner].options.includes(name));
    // A budget takes the flag, and passes over it.
    checkOwned(name, options[name], name === "unproven" ? (method ?? owners[0]) : method, owners, RULES[name]);
  }
}
