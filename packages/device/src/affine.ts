// Affine functions of stored numbers, in the user's units, whatever unit each number is stored in.
import { type Expression, ir, type Local, type Statement, type Store } from "@polylaw/laws/internal";
import type { Matrix, Vector } from "@polylaw/numerics";

/** One stored number. */
export interface Cell {
  readonly value: Expression;
  /** What one stored unit is worth. In floating point, one. */
  readonly unit: number;
  /** The most that it is while the loop is within the domain. */
  readonly size: number;
  /** Present for an entry of a buffer. */
  readonly place?: { readonly store: Store; readonly at: number };
  write(value: Expression | number): Statement;
}

export type Sizing = Pick<Cell, "unit" | "size">;

export interface Affine {
  readonly terms: ReadonlyMap<Cell, number>;
  readonly constant: number;
}

/** The first entries of a buffer. */
export const cellsIn = (store: Store, sizings: readonly Sizing[]): Cell[] =>
  sizings.map(({ unit, size }, at) => ({
    unit,
    size,
    value: ir.load(store, at),
    place: { store, at },
    write: (value) => ir.put(store, at, value),
  }));

export const newCells = (name: string, sizings: readonly Sizing[]): Cell[] =>
  cellsIn(ir.buffer(name, sizings.length), sizings);

const locals = new Map<string, Local>();

/** Cells of one name share a local. */
export function localCell(name: string, { unit, size }: Sizing): Cell {
  const value = locals.get(name) ?? ir.local(name, "real");
  locals.set(name, value);
  return { unit, size, value, write: (own) => ir.set(value, own) };
}

export const constant = (value: number): Affine => ({ terms: new Map(), constant: value });
export const termOf = (cell: Cell, shift = 0): Affine => ({ terms: new Map([[cell, 1]]), constant: shift });

/** The cells' deviations from a point, which is the origin by default. */
export const deviations = (cells: readonly Cell[], point: Vector = []): Affine[] =>
  cells.map((cell, j) => termOf(cell, 0 - (point[j] ?? 0)));

export function weighted(weights: Vector, parts: readonly Affine[]): Affine {
  const terms = new Map<Cell, number>();
  let offset = 0;
  for (const [k, weight] of weights.entries()) {
    if (weight === 0) continue;
    offset += weight * parts[k].constant;
    for (const [cell, factor] of parts[k].terms) terms.set(cell, (terms.get(cell) ?? 0) + weight * factor);
  }
  return { terms: new Map([...terms].filter(([, factor]) => factor !== 0)), constant: offset };
}

export const through = (matrix: Matrix, parts: readonly Affine[]): Affine[] =>
  matrix.map((row) => weighted(row, parts));

/** Entry by entry. */
export function summed(...vectors: readonly (readonly Affine[])[]): Affine[] {
  const ones = vectors.map(() => 1);
  return vectors[0].map((_, j) =>
    weighted(
      ones,
      vectors.map((vector) => vector[j]),
    ),
  );
}

export const difference = (first: readonly Affine[], second: readonly Affine[]): Affine[] =>
  first.map((own, j) => weighted([1, -1], [own, second[j]]));

export const shifted = (parts: readonly Affine[], shift: Vector): Affine[] =>
  parts.map((own, j) => ({ ...own, constant: own.constant + (shift[j] ?? 0) }));

export const sizeOf = ({ terms, constant: offset }: Affine): number =>
  [...terms].reduce((sum, [cell, factor]) => sum + Math.abs(factor) * cell.size, Math.abs(offset));
