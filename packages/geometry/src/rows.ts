// Sets in a frame's coordinates, as rows [a, c] that hold where a t + c <= 0.
import {
  dot,
  type Frame,
  type Inequalities,
  identity,
  inFrame,
  type Matrix,
  scaled,
  type Vector,
} from "@polylaw/numerics";

/** Between such a row and a cell's, [a, b] for a t <= b, either way. */
export const flipBound = (row: Vector): Vector => row.with(-1, -row[row.length - 1]);

/** Each row with its bound, times a sign, as one more entry. */
export function joinedRows({ A, b }: Inequalities, sign: number): Matrix {
  return A.map((normal, i) => {
    const row = new Array<number>(normal.length + 1);
    for (let j = 0; j < normal.length; j++) row[j] = normal[j];
    row[normal.length] = sign * b[i];
    return row;
  });
}

/** Normals have unit length. */
export const rowsIn = (set: Inequalities, frame: Frame): Matrix => joinedRows(inFrame(set, frame), -1);

export function setOfRows(rows: Matrix, { centre, halfWidth }: Frame): Inequalities {
  const A = rows.map((row) => halfWidth.map((half, j) => row[j] / half + 0));
  return { A, b: rows.map((row, i) => dot(A[i], centre) - row[centre.length] + 0) };
}

/** The box |t| <= radius. */
export const cubeRows = (dimension: number, radius = 1): Matrix =>
  identity(dimension).flatMap((axis) => [axis, scaled(axis, -1)].map((side) => [...side, -radius]));
