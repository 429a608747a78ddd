// What a table's header says of its columns.

import { InputError, range } from "@polylaw/numerics";
import { type Label, titleOf } from "@polylaw/problem/internal";

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

/** A column that is wanted. */
export interface Column extends Label {
  /** Other names that it may have. */
  readonly aliases?: readonly string[];
}

export const faultAt = (line: number, reason: string): InputError => new InputError(`line ${line}`, reason, line);

const folded = (text: string): string => text.toLowerCase().replace(/[ _]/g, "");

function partsOf(cell: string): { text: string; name: string; unit?: string } {
  const text = cell.replace(/^([#%] ?|')/, "").slice(0, 200);
  const [, name = text, unit] = /^(.*?) ?[([](.*)[)\]]$/.exec(text) ?? [];
  return { text, name, unit: unit?.trim() };
}

/** If a cell is a column's title, any unit that it states; and otherwise false. */
export function unitIn(
  cell: string,
  column: Column,
  fold: (text: string) => string = folded,
): { unit?: string } | false {
  const { text, name, unit } = partsOf(cell);
  const names = [column.name, ...(column.aliases ?? [])].map(fold);
  if (names.includes(fold(text)) || fold(text) === fold(titleOf(column))) return {};
  return names.includes(fold(name)) && { unit };
}

export const isTime = (cell: string): boolean =>
  /^(t|time|timestamp|seconds|step|steps|k|sample|index)([ _]?(s|ms|sec))?$/i.test(partsOf(cell).name);

function checkUnit(line: number, unit: string | undefined, column: Column): void {
  if (unit && column.unit && unit !== column.unit)
    throw faultAt(line, `${column.name} is in ${unit} here, and in ${column.unit} in the problem`);
}

function placeOf({ line, cells }: Row, column: Column): number {
  const named = (fold: (text: string) => string): number[] =>
    range(cells.length).filter((j) => unitIn(cells[j], column, fold));
  const [place = -1, other] = named(String).length > 0 ? named(String) : named(folded);
  if (other !== undefined) throw faultAt(line, `two columns have the name ${column.name}`);
  const title = place >= 0 && unitIn(cells[place], column);
  if (title) checkUnit(line, title.unit, column);
  return place;
}

/** Where each wanted column is. A header that names them all decides; and otherwise they come in order, after any index or time. */
export function placesOf(
  header: Row,
  columns: readonly Column[],
  warn: (line: number, doubt: string) => void,
): number[] | undefined {
  const { line, cells } = header;
  const named = columns.map((column) => placeOf(header, column));
  if (!named.includes(-1) && new Set(named).size === named.length) return named;
  const missing = columns.filter((_, k) => named[k] < 0).map(({ name }) => name);
  const isIndex = (j: number): boolean => !named.includes(j) && (isTime(cells[j]) || (j === 0 && cells[j] === ""));
  const rest = range(cells.length).filter((j) => !isIndex(j));
  const places = rest.length === columns.length ? rest : undefined;
  const isMoved = columns.some(({ isStated }, k) => isStated && named[k] >= 0 && named[k] !== (places?.[k] ?? k));
  if (isMoved || (rest.length < columns.length && cells.some((cell, j) => isIndex(j) && cell !== "")))
    throw faultAt(line, `the header has no column for ${missing.join(", ")}`);
  for (const [k, column] of places ? columns.entries() : []) {
    const { unit } = partsOf(cells[rest[k]]);
    if (named[k] < 0 && !/^\d+$/.test(unit ?? "")) checkUnit(line, unit, column);
  }
  const isNumbered = rest.every((j, k) => cells[j] === `${k}`);
  const isOrdered = named.every((place, k) => place < 0 || place === rest[k]);
  if (places && !isNumbered && (!isOrdered || (columns.length > 1 && columns.some(({ isStated }) => isStated))))
    warn(line, `the header does not name ${missing.join(", ")}, so the columns are taken in order`);
  return places;
}
