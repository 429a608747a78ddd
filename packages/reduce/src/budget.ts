// Budgets of bytes and of operations, and the choice among forms under one.
import { counted, InputError } from "@polylaw/numerics";
import type { ExportForm } from "./form.js";

export const DEFAULT_KEEP = 0.8;
const UNITS: Readonly<Record<string, number>> = {
  "": 1,
  b: 1,
  byte: 1,
  bytes: 1,
  k: 1e3,
  kb: 1e3,
  kib: 2 ** 10,
  m: 1e6,
  mb: 1e6,
  mib: 2 ** 20,
};

/** Only of bytes: before a larger unit, a comma could be a decimal one. */
const THOUSANDS = /^\s*[1-9]\d{0,2}(,\d{3})+\s*(b|bytes)?\s*$/i;

/** Whole bytes, from a number or from text such as "4000", "4,000 bytes", "4kB" or "4KiB". */
export function bytesOf(budget: number | string): number {
  const text = THOUSANDS.test(`${budget}`) ? `${budget}`.replaceAll(",", "") : `${budget}`;
  const [, amount, unit] = /^\s*(\d+\.?\d*|\.\d+)\s*([a-z]{0,5})\s*$/i.exec(text) ?? [];
  const bytes = typeof budget === "number" ? budget : Number(amount) * UNITS[unit?.toLowerCase()];
  if (!(bytes >= 1 && bytes < Infinity))
    throw new InputError("budget", `must be a size such as 4000, 4kB or 4KiB, not ${budget}`);
  // 4.1 * 1000 is a little under 4100.
  return Math.floor(bytes + 1e-6);
}

/** What a module takes; or the most that it may, where Infinity is no limit. */
export interface Size {
  readonly bytes: number;
  /** In the worst case. */
  readonly operations: number;
}

export interface BudgetFlags {
  /** The most bytes of the exported module: a number, or text such as "4kB". */
  readonly budget?: number | string;
  /** The most sums, products, quotients and comparisons of reals in one evaluation. */
  readonly operations?: number;
}

export const hasBudget = ({ budget, operations }: BudgetFlags): boolean =>
  budget !== undefined || operations !== undefined;

export function budgetOf({ budget, operations }: BudgetFlags): Size {
  if (operations !== undefined && !(Number.isInteger(operations) && operations >= 1))
    throw new InputError("operations", `must be a whole number from 1, not ${operations}`);
  return { bytes: budget === undefined ? Infinity : bytesOf(budget), operations: operations ?? Infinity };
}

/** The larger of the two shares of a budget that a module takes. It fits if that is at most one. */
export const shareOfBudget = (size: Size, most: Size): number =>
  Math.max(size.bytes / most.bytes, size.operations / most.operations);

export const fits = (size: Size, most: Size): boolean => size.bytes <= most.bytes && size.operations <= most.operations;

export const describeBudget = ({ bytes, operations }: Size): string =>
  [bytes < Infinity && `${bytes} bytes`, operations < Infinity && counted(operations, "operation")]
    .filter(Boolean)
    .join(" and ");

type Figures = Pick<ExportForm, "exact" | "precision" | "operations" | "costLost" | "domainKept"> & {
  readonly wasm: { readonly length: number };
};

export const sizeOfForm = ({ wasm, operations }: Pick<Figures, "wasm" | "operations">): Size => ({
  bytes: wasm.length,
  operations,
});

/** Of forms that are otherwise equal, the quickest is best; or the smallest, if only the operations are limited. */
export const tieBreakerOf = ({ bytes, operations }: Size): keyof Size =>
  bytes === Infinity && operations < Infinity ? "bytes" : "operations";

/** What `choose` does, in words. */
export const describeChoice = (most: Size, keep: number): string =>
  `Of the forms that fit, and keep at least ${Number((100 * keep).toPrecision(6))}% of the domain, an exact one comes first, then one in f64, then the least cost lost, and then the fewest ${tieBreakerOf(most)}.`;

/** Of the forms that fit: an exact one, in f64 if any is; or else, of those that keep enough, the nearest the optimum. */
export function choose<Candidate extends Figures>(
  forms: readonly Candidate[],
  most: Size,
  keep: number,
): Candidate | undefined {
  const last = tieBreakerOf(most);
  return forms
    .filter((form) => fits(sizeOfForm(form), most) && form.domainKept >= keep)
    .sort(
      (a, b) =>
        Number(b.exact) - Number(a.exact) ||
        Number(b.precision === "f64") - Number(a.precision === "f64") ||
        a.costLost - b.costLost ||
        sizeOfForm(a)[last] - sizeOfForm(b)[last],
    )[0];
}
