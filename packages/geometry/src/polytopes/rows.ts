// Rows, points and blocks that the proofs share.
import {
  dotSize,
  entrywise,
  type Frame,
  fromFrame,
  type Inequalities,
  identity,
  type Matrix,
  scaled,
  times,
  type Vector,
} from "@polylaw/numerics";

export const withOpposites = (P: Matrix): Matrix => [...P, ...times(P, -1)];
export const signedAxes = (dimension: number): Matrix => withOpposites(identity(dimension));
export const leadingBlock = (M: Matrix, size: number): Matrix => M.slice(0, size).map((row) => row.slice(0, size));
export const oneNorm = (x: Vector): number => x.reduce((sum, entry) => sum + Math.abs(entry), 0);
export const reciprocals = (scale: Vector): Vector => scale.map((size) => 1 / size);

/** The matrix that acts on x / scale. */
export const rescaled = (A: Matrix, scale: Vector): Matrix =>
  A.map((row, i) => scaled(entrywise(row, scale), 1 / scale[i]));

/** A row over [t, 1] that holds for a slack further out. */
export const loosened = (row: Vector, slack: number): Vector => row.with(-1, row[row.length - 1] - slack);

/** The P of P x <= 1, for a set around the origin. */
export const gaugeRows = ({ A, b }: Inequalities): Matrix => A.map((row, i) => scaled(row, 1 / b[i]));

/** |x|'|P||x|: the size against which the rounding of x'Px is measured. */
export function formSize(P: Matrix, x: Vector): number {
  const rowSizes = P.map((row) => dotSize(x, row));
  return dotSize(x, rowSizes);
}

export function randomPoint(frame: Frame, random: () => number): number[] {
  const t = frame.centre.map(() => 2 * random() - 1);
  return fromFrame(frame, t);
}
