import { InputError } from "@polylaw/numerics";
import { notNumber, parseDecimal } from "./decimal.js";
import { parseNotation } from "./notation/parse.js";

/** Reads a flag's numbers: separated by commas, or in MATLAB's or NumPy's brackets. */
export function parseNumbers(field: string, text: string): number[] {
  const cells = text.includes("[")
    ? bracketed(field, text)
    : text.split(",").map((cell) => cell.trim().replace(/^"(.*)"$/, "$1"));
  return cells.map((cell, j) => {
    const value = parseDecimal(cell);
    if (!Number.isFinite(value)) throw new InputError(field, notNumber(j, cell));
    return value;
  });
}

function bracketed(field: string, text: string): string[] {
  try {
    const rows = [parseNotation(text)].flat();
    if (rows.length > 1 && rows.some((row) => Array.isArray(row) && row.length > 1))
      throw new InputError("", "must be one row or one column");
    return rows.flat().map(String);
  } catch (error) {
    throw error instanceof InputError ? new InputError(field, error.reason) : error;
  }
}
