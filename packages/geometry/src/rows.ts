// Sets in a frame's coordinates, as rows [a, c] that hold where a t + c <= 0.
import { dot, type Frame, type Inequalities, identity, type Matrix, scaled, type Vector } from "@polylaw/numerics";
import { toCellRows } from "./unions/cell.js";

/** Between such a row and a cell's, [a, b] for a t <= b, either way. */
export const flipBound = (row: Vector): Vector => row.with(-1, -row[row.length - 1]);

/** Normals have unit length. */
export const rowsIn = (set: Inequalities, frame: Frame): Matrix => toCellRows(set, frame).map(flipBound);

export function setOfRows(rows: Matrix, { centre, halfWidth }: Frame): Inequalities {
  const A = rows.map((row) => halfWidth.map((half, j) => row[j] / half + 0));
  return { A, b: rows.map((row, i) => dot(A[i], centre) - row[centre.length] + 0) };
}

/** The box |t| <= radius. */
export const cubeRows = (dimension: number, radius = 1): Matrix =>
  identity(dimension).flatMap((axis) => [axis, scaled(axis, -1)].map((side) => [...side, -radius]));
