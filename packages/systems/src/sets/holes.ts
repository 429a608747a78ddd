import { Cell } from "@polylaw/geometry";
import { identity, type Matrix, times } from "@polylaw/numerics";

/** A convex set around a union, and the parts of it that are not in the union. */
export function hullAndHoles(cells: readonly Cell[]): [hull: Matrix, holes: Cell[]] {
  if (cells.length === 1) return [cells[0].rows, []];
  const axes = identity(cells[0].centre.length);
  const box = [...axes, ...times(axes, -1)].map((axis, k) => [
    ...axis,
    cells.reduce((most, cell) => Math.max(most, cell.box[k]), -Infinity),
  ]);
  return [box, Cell.merge(Cell.from(box)?.outside(cells) ?? [])];
}
