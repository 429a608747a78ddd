// Numbers in flags and in the cells of tables, which are written as those in files are.
import { InputError } from "@polylaw/numerics";
import { notNumber, parseDecimal } from "./decimal.js";
import { parseNotation } from "./notation/parse.js";
import { blamedOn } from "./notation/values.js";

/** A date would pass for a quotient or a difference, and an accountant's (1.5) for a positive number. */
const NO_FORMULA = /^\d+([-/]\d+){2}|^[^*/^a-z]*$|[[%#=;]/i;
const MAX_FORMULA = 200;

/** A number or a formula, such as pi/4; or else NaN. */
export function parseNumber(text: string): number {
  const plain = parseDecimal(text);
  if (!Number.isNaN(plain) || text.length > MAX_FORMULA || NO_FORMULA.test(text)) return plain;
  try {
    const value = parseNotation(text);
    return typeof value === "number" ? value : NaN;
  } catch (error) {
    if (error instanceof InputError) return NaN;
    throw error;
  }
}

/** Reads a flag's numbers: separated by commas, or in MATLAB's or NumPy's notation. */
export function parseNumbers(field: string, text: string): number[] {
  const cells = /\[|(zeros|ones)\(/.test(text)
    ? bracketed(field, text)
    : text.split(",").map((cell) => cell.trim().replace(/^"(.*)"$/, "$1"));
  return cells.map((cell, j) => {
    const value = parseNumber(cell);
    if (!Number.isFinite(value)) throw new InputError(field, notNumber(j, cell));
    return value;
  });
}

function bracketed(field: string, text: string): string[] {
  const rows = [blamedOn(field, () => parseNotation(text))].flat();
  if (rows.length > 1 && rows.some((row) => Array.isArray(row) && row.length > 1))
    throw new InputError(field, "must be one row or one column");
  return rows.flat().map(String);
}
