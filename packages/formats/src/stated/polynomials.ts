// A numerator or a denominator: one polynomial, or a matrix of them.
import { withoutComments } from "../notation/comments.js";
import type { Group } from "./expectation.js";

const KEYS = ["numerator", "denominator"] as const;

/** The entries of a bracketed list, which commas part, or spaces between brackets. */
function entriesOf(list: string): string[] {
  const starts = [0];
  let depth = 0;
  for (const { 0: mark, index } of list.matchAll(/[[(),]|]\s+(?=\[)|]/g)) {
    depth += "[(".includes(mark) ? 1 : mark === "," ? 0 : -1;
    if (depth === 1 && (mark === "," || mark.length > 1)) starts.push(mark === "," ? index : index + 1);
  }
  return starts.map((start, k) => list.slice(start + 1, starts[k + 1] ?? -1).trim()).filter(Boolean);
}

/** MATLAB's brackets would run polynomials together, so a matrix of them is taken apart first, into a text for each. */
export function takenApart(value: unknown): unknown {
  if (typeof value !== "string") return value;
  const text = withoutComments(value).trim();
  const isMatrix = /^\[\s*\[.*]$/s.test(text) && /\[[^[\]]*\[/.test(text.slice(1));
  const rows = isMatrix ? entriesOf(text) : [];
  return isMatrix && rows.every((row) => /^\[.*]$/s.test(row)) ? rows.map(entriesOf) : value;
}

const hasRows = (value: unknown): value is unknown[][] =>
  Array.isArray(value) && value.length > 0 && value.every(Array.isArray);

/** Beside a matrix of polynomials, a number in a row is a constant one. Otherwise a row or a column is one polynomial. */
export function settlePolynomials(model: Group): void {
  const isMatrix = KEYS.some((key) => hasRows(model[key]) && model[key].some((row) => row.some(Array.isArray)));
  for (const key of KEYS) {
    const rows = model[key];
    if (!hasRows(rows)) continue;
    if (isMatrix) model[key] = rows.map((row) => row.map((entry) => (typeof entry === "number" ? [entry] : entry)));
    else if (rows.length === 1 || rows.every((row) => row.length === 1)) model[key] = rows.flat();
  }
}
