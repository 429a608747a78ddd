import { withHyphens } from "./text.js";

/** A number in decimal notation, or else NaN. `Number` alone would take "" for 0, and accept "0x10". */
export function parseDecimal(text: string): number {
  const plain = withHyphens(text);
  return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
}

export const notNumber = (column: number, cell: string): string =>
  `entry ${column + 1} must be a finite number, not ${JSON.stringify(cell.slice(0, 40))}`;
