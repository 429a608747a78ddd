// What comes above a table's numbers, and what it says of the columns.
import { type Label, titleOf } from "@polylaw/controller";
import { InputError, range } from "@polylaw/numerics";

export const MAX_PREAMBLE = 100;

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

export const faultAt = (line: number, reason: string): InputError => new InputError(`line ${line}`, reason, line);

const isNumeric = (cell: string): boolean => /^[+\-−–]?[.,]?\d[\d.,' ]*([eE][+\-−]?\d+)?$/.test(cell);
const isWord = (cell: string): boolean =>
  /^'[=+@-]/.test(cell) ||
  (/\p{L}/u.test(cell) && !/^([+\-−]?([.,]?\d\S*|nan|inf|infinity)|null|none|n\/?a|#[A-Z/0]+[!?]?)$/i.test(cell));

/** If a cell is a label's title, any unit that it states; and otherwise false. */
function unitIn(cell: string, label: Label, fold: (text: string) => string): { unit?: string } | false {
  const text = cell.replace(/^(# ?|')/, "").slice(0, 200);
  if (fold(text) === fold(label.name) || fold(text) === fold(titleOf(label))) return {};
  const [, name, unit] = /^(.*?) ?[([]([^()[\]]*)[)\]]$/.exec(text) ?? [];
  return name !== undefined && fold(name) === fold(label.name) && { unit: unit.trim() };
}

const lowered = (text: string): string => text.toLowerCase();

const namesAll = (cells: readonly string[], labels: readonly Label[]): boolean =>
  labels.length > 0 && labels.every((label) => cells.some((cell) => !isNumeric(cell) && unitIn(cell, label, lowered)));

const unitsOf = (names: Row, units?: Row): string[] =>
  names.cells.map((_, j) => (units?.cells[j] ?? "").replace(/^[([](.*)[)\]]$/, "$1"));

const withUnits = (names: Row, units: Row): Row => ({
  ...names,
  cells: unitsOf(names, units).map((unit, j) =>
    titleOf({ name: names.cells[j], unit: unit === "-" ? undefined : unit }),
  ),
});

/** Under a header that names every column, the other columns may hold anything. A row of units may come first. */
function underNames(names: Row, rest: readonly Row[], labels: readonly Label[]): { header: Row; data: Row[] } {
  const isWanted = (j: number): boolean => labels.some((label) => unitIn(names.cells[j], label, lowered));
  const wanted = unitsOf(names, rest[0]).filter((_, j) => isWanted(j));
  const isUnit = (cell: string): boolean => /^(|-|%|°|1\/.+)$/.test(cell) || isWord(cell);
  if (!wanted.every(isUnit) || !wanted.some(Boolean)) return { header: names, data: [...rest] };
  return { header: withUnits(names, rest[0]), data: rest.slice(1) };
}

/** Titles, a header and a row of units may come before the first row of numbers. */
export function withoutPreamble(rows: readonly Row[], labels: readonly Label[] = []): { header?: Row; data: Row[] } {
  const isData = ({ cells }: Row): boolean =>
    cells.some(isNumeric) && cells.every((cell) => cell === "" || isNumeric(cell));
  const named = rows.slice(0, MAX_PREAMBLE).findIndex(({ cells }) => namesAll(cells, labels));
  if (named >= 0) return underNames(rows[named], rows.slice(named + 1), labels);
  const first = rows.findIndex(isData);
  const above = rows.slice(0, first < 0 ? rows.length : first);
  const isName = (cell: string): boolean => labels.some((label) => unitIn(cell, label, lowered));
  const broken = above.findIndex(({ cells }) => isNumeric(cells[0]) && cells.length > 1);
  if (broken >= 0) return { data: rows.slice(broken) };
  let start =
    above.findLastIndex(({ cells }) => cells.every((cell) => cell === "" || isWord(cell) || isName(cell))) + 1;
  const headings = above.slice(0, start);
  // A title with no header under it may hold a number, if it could not be a row of the table.
  const isTitle = ({ cells }: Row): boolean =>
    isWord(cells[0]) && first >= 0 && cells.length !== rows[first].cells.length;
  while (headings.length === 0 && start < above.length && isTitle(rows[start])) start++;
  // pandas numbers its columns, above an index with no name.
  if (rows[start]?.cells.every((cell, j) => cell === (j === 0 ? "" : `${j - 1}`)))
    return { header: rows[start], data: rows.slice(start + 1) };
  // Of two headings, the last may be a row of units.
  const [names, units] = headings.slice(-2);
  const hasUnits =
    units && names.cells.length >= units.cells.length && names.cells.some(isName) && !units.cells.some(isName);
  return { header: hasUnits ? withUnits(names, units) : headings.at(-1), data: rows.slice(start) };
}

function columnOf({ line, cells }: Row, label: Label): number {
  const named = (fold: (text: string) => string): number[] =>
    range(cells.length).filter((j) => unitIn(cells[j], label, fold));
  const [column = -1, other] = named(String).length > 0 ? named(String) : named(lowered);
  if (other !== undefined) throw faultAt(line, `two columns have the name ${label.name}`);
  const { unit } = (column >= 0 && unitIn(cells[column], label, lowered)) || {};
  if (unit && label.unit && unit !== label.unit)
    throw faultAt(line, `${label.name} is in ${unit} here, and in ${label.unit} in the problem`);
  return column;
}

/** Where each wanted column is. A header that names them all decides; and otherwise they come in order. */
export function columnsOf(header: Row, labels: readonly Label[]): number[] | undefined {
  const places = labels.map((label) => columnOf(header, label));
  if (!places.includes(-1) && new Set(places).size === places.length) return places;
  const offset = header.cells[0] === "" ? 1 : 0;
  const moved = labels.findIndex(({ isStated }, k) => isStated && places[k] >= 0 && places[k] !== k + offset);
  if (moved >= 0)
    throw faultAt(
      header.line,
      `${labels[moved].name} is not in column ${moved + 1}, and the header does not name all of ${labels.map(({ name }) => name).join(", ")}`,
    );
  return offset && header.cells.length === labels.length + 1 ? range(labels.length).map((k) => k + 1) : undefined;
}
