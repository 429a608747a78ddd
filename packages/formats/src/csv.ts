import { counted, InputError } from "@polylaw/numerics";
import { parseDecimal } from "./decimal.js";

const cellsOf = (line: string): string[] => line.split(",").map((cell) => cell.trim().replace(/^"(.*)"$/, "$1"));
const isName = (cell: string): boolean => /^[\p{L}_#]/u.test(cell) && !/^(nan|inf|infinity|null|n\/?a)$/i.test(cell);

/** Reads numbers that are separated by commas. */
export function parseNumbers(field: string, text: string, count?: number): number[] {
  const cells = cellsOf(text);
  if (count !== undefined && cells.length !== count)
    throw new InputError(
      field,
      `has ${counted(cells.length, "entry", "entries")}, but needs ${count}, separated by commas`,
    );
  return cells.map((cell, j) => {
    const value = parseDecimal(cell);
    if (!Number.isFinite(value))
      throw new InputError(field, `entry ${j + 1} must be a finite number, not ${JSON.stringify(cell.slice(0, 40))}`);
    return value;
  });
}

/** Reads one point a row. Empty rows are skipped, and so is a first row that holds only names. */
export function parsePoints(text: string, columns?: number): number[][] {
  const rows = text
    .split(/\r\n?|\n/)
    .flatMap((content, i) => (content.trim() === "" ? [] : [{ content, line: i + 1 }]));
  const hasHeader = rows.length > 0 && cellsOf(rows[0].content).every(isName);
  return rows
    .slice(hasHeader ? 1 : 0)
    .map(({ content, line }) => parseNumbers(`line ${line}`, content, columns ?? cellsOf(rows[0].content).length));
}

/** Writes a table whose cells are numbers, or empty. */
export function formatTable(header: readonly string[], rows: readonly (readonly (number | null)[])[]): string {
  return [header, ...rows].map((row) => row.join(",")).join("\n");
}

/** Column names such as x1, x2. */
export const numbered = (name: string, count: number): string[] =>
  Array.from({ length: count }, (_, i) => `${name}${i + 1}`);
