// What comes above a table's numbers: titles, a header and a row of units.
import { titleOf } from "@polylaw/problem/internal";
import { parseNumber } from "../numbers.js";
import { type Column, type Row, unitIn } from "./header.js";

export const MAX_PREAMBLE = 100;

const isNumeric = (cell: string): boolean =>
  /^[+\-−–]?[.,]?\d[\d.,' ]*([eE][+\-−]?\d+)?$/.test(cell) || Number.isFinite(parseNumber(cell.replace(",", ".")));
const isWord = (cell: string): boolean =>
  /^'[=+@-]/.test(cell) ||
  (/\p{L}/u.test(cell) &&
    !/^([+\-−]?([.,]?\d\S*|nan|inf|infinity)|null|none|n\/?a|#[A-Z/0]+[!?]?)$/i.test(cell) &&
    !isNumeric(cell));
const isUnit = (cell: string): boolean => /^(|-|%|°|1\/\p{L}.*)$/u.test(cell) || isWord(cell);

/** Whether a row that is passed over could have been meant as one of the table's. */
export const mayBeData = ({ cells }: Row, width: number): boolean =>
  cells.length >= width &&
  cells.some(
    (cell) =>
      isNumeric(cell) || /^[+\-−]?[.,]?\d(?!\/\p{L})|=|^\w+\([\d.]+\)|^(true|false|e|tau|π)$|π[*/]|[*/]π/iu.test(cell),
  );

const namesAll = (cells: readonly string[], columns: readonly Column[]): boolean =>
  columns.length > 0 && columns.every((column) => cells.some((cell) => !/^[\d.]+$/.test(cell) && unitIn(cell, column)));

const unitsOf = (names: Row, units?: Row): string[] =>
  names.cells.map((_, j) => (units?.cells[j] ?? "").replace(/^[([](.*)[)\]]$/, "$1"));

const withUnits = (names: Row, units: Row): Row => ({
  ...names,
  cells: unitsOf(names, units).map((unit, j) =>
    titleOf({ name: names.cells[j], unit: unit === "-" ? undefined : unit }),
  ),
});

interface Parted {
  readonly header?: Row;
  readonly data: Row[];
  /** The lines that are known to be no data. */
  readonly explained?: readonly number[];
}

/** Under a header that names every column, the other columns may hold anything. A row of units may come first. */
function underNames(names: Row, rest: readonly Row[], columns: readonly Column[]): Parted {
  const wanted = unitsOf(names, rest[0]).filter((_, j) => columns.some((column) => unitIn(names.cells[j], column)));
  const explained = [names.line];
  if (!wanted.every(isUnit) || !wanted.some(Boolean)) return { header: names, data: [...rest], explained };
  return { header: withUnits(names, rest[0]), data: rest.slice(1), explained };
}

/** The last heading is a row of units if it follows names, if it has the problem's units, or if each is in brackets. */
function headerOf(headings: readonly Row[], columns: readonly Column[]): Row | undefined {
  const [last, before] = headings.slice(-2).reverse();
  const isName = (cell: string): boolean => columns.some((column) => unitIn(cell, column));
  if (!last || last.cells.some(isName)) return last;
  const names =
    before && before.cells.length >= last.cells.length ? before : { ...last, cells: last.cells.map(() => "?") };
  const isOfUnits =
    names.cells.some(isName) ||
    unitsOf(last, last).some((cell) => columns.some(({ unit }) => unit === cell)) ||
    last.cells.every((cell) => /^[([].*[)\]]$/.test(cell));
  return isOfUnits ? withUnits(names, last) : last;
}

export function withoutPreamble(rows: readonly Row[], columns: readonly Column[] = []): Parted {
  const isData = ({ cells }: Row): boolean =>
    cells.some(isNumeric) && cells.every((cell) => cell === "" || isNumeric(cell));
  const named = rows.slice(0, MAX_PREAMBLE).findIndex(({ cells }) => namesAll(cells, columns));
  if (named >= 0) return underNames(rows[named], rows.slice(named + 1), columns);
  const first = rows.findIndex(isData);
  const above = rows.slice(0, first < 0 ? rows.length : first);
  const isName = (cell: string): boolean => columns.some((column) => unitIn(cell, column));
  const broken = above.findIndex(({ cells }) => isNumeric(cells[0]) && cells.length > 1);
  let start =
    above
      .slice(0, broken < 0 ? undefined : broken)
      .findLastIndex(({ cells }) => cells.every((cell) => isUnit(cell) || isName(cell))) + 1;
  const headings = above.slice(0, start);
  // A title with no header under it may hold a number, if it could not be a row of the table.
  const isTitle = ({ cells }: Row): boolean =>
    isWord(cells[0]) && first >= 0 && cells.length !== rows[first].cells.length;
  while (headings.length === 0 && start < above.length && isTitle(rows[start])) start++;
  // pandas numbers its columns, above an index with no name.
  if (rows[start]?.cells.every((cell, j) => cell === (j === 0 ? "" : `${j - 1}`)))
    return { header: rows[start], data: rows.slice(start + 1), explained: [rows[start].line] };
  return { header: headerOf(headings, columns), data: rows.slice(start) };
}
