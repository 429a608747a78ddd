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

/** Each row in the frame, with its bound, times a sign, as one more entry. */
function framedRows(set: Inequalities, frame: Frame, sign: number): Matrix {
  const { A, b } = inFrame(set, frame);
  return A.map((normal, i) => {
    const row = new Array<number>(normal.length + 1);
    for (let j = 0; j < normal.length; j++) row[j] = normal[j];
    row[normal.length] = sign * b[i];
    return row;
  });
}

/** Normals have unit length. */
export const rowsIn = (set: Inequalities, frame: Frame): Matrix => framedRows(set, frame, -1);

/** The same as a cell's rows. */
export const toCellRows = (set: Inequalities, frame: Frame): Matrix => framedRows(set, frame, 1);

export function setOfRows(rows: Matrix, { centre, halfWidth }: Frame): Inequalities {
  const A = rows.map((row) => halfWidth.map((half, j) => row[j] / half + 0));
  return { A, b: rows.map((row, i) => dot(A[i], centre) - row[centre.length] + 0) };
}

/** The box |t| <= radius. */
export const cubeRows = (dimension: number, radius = 1): Matrix =>
  identity(dimension).flatMap((axis) => [axis, scaled(axis, -1)].map((side) => [...side, -radius]));
