// Sizes, and the choice among forms under one.
import { InputError } from "@polylaw/numerics";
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

type Figures = Pick<ExportForm, "exact" | "precision" | "operations" | "costLost" | "domainKept"> & {
  readonly wasm: { readonly length: number };
};

/** What `choose` does, in words. */
export const describeChoice = (keep: number): string =>
  `Of the forms that fit, and keep at least ${Number((100 * keep).toPrecision(6))}% of the domain, an exact one comes first, then one in f64, then the least cost lost, and then the fewest operations.`;

/** Of the forms that fit: an exact one, in f64 if any is, the quickest; or else, of those that keep enough, the nearest the optimum. */
export function choose<Candidate extends Figures>(
  forms: readonly Candidate[],
  bytes: number,
  keep: number,
): Candidate | undefined {
  return forms
    .filter(({ wasm, domainKept }) => wasm.length <= bytes && domainKept >= keep)
    .sort(
      (a, b) =>
        Number(b.exact) - Number(a.exact) ||
        Number(b.precision === "f64") - Number(a.precision === "f64") ||
        a.costLost - b.costLost ||
        a.operations - b.operations,
    )[0];
}
