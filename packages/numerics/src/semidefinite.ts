// The rank of a symmetric matrix, and what follows from it.
import { orthogonalPart } from "./factor.js";
import {
  addScaled,
  apply,
  dot,
  identity,
  type Matrix,
  multiply,
  range,
  scaled,
  transpose,
  unit,
  type Vector,
} from "./matrix.js";
import { TOLERANCE } from "./tolerances.js";

/** Directions that together span the space of a semidefinite matrix A. */
export interface Curvature {
  /** Rows T with T A T' = I, orthogonal to the flat ones. So T'T is the pseudo-inverse of A. */
  readonly curved: Matrix;
  /** Orthonormal rows that span the null space. */
  readonly flat: Matrix;
  /** Rows R with R'R = A, as many as its rank. */
  readonly roots: Matrix;
  /** If not, A has a clearly negative eigenvalue, which was taken for zero. */
  readonly isSemidefinite: boolean;
}

export const magnitudes = (A: Matrix): number[][] => A.map((row) => row.map(Math.abs));

/**
 * Cholesky's elimination with pivoting. `sizes` are those of the terms that made up A's diagonal, and a pivot that is
 * lost in their rounding is zero.
 */
export function curvatureOf(A: Matrix, sizes: Vector): Curvature {
  const [rest, directions]: Vector[][] = [[...A], identity(A.length)];
  const share = (i: number): number => (sizes[i] > 0 ? rest[i][i] / sizes[i] : 0);
  const [curved, roots]: Vector[][] = [[], []];
  let open = range(A.length);
  while (open.length > 0) {
    const pivot = open.reduce((best, i) => (share(i) > share(best) ? i : best));
    if (!(share(pivot) > TOLERANCE.cancelled)) break;
    open = open.filter((i) => i !== pivot);
    for (const i of open) {
      const factor = -rest[i][pivot] / rest[pivot][pivot];
      if (factor === 0) continue;
      rest[i] = addScaled(rest[i], factor, rest[pivot]);
      directions[i] = addScaled(directions[i], factor, directions[pivot]);
    }
    const inverse = 1 / Math.sqrt(rest[pivot][pivot]);
    curved.push(scaled(directions[pivot], inverse));
    roots.push(scaled(rest[pivot], inverse));
  }
  const isRounding = (i: number, j: number): boolean =>
    Math.abs(rest[i][j]) <= TOLERANCE.weight * Math.sqrt(sizes[i]) * Math.sqrt(sizes[j]);
  const isSemidefinite = open.every((i) => open.every((j) => isRounding(i, j)));
  const flat: Vector[] = [];
  for (const i of open) flat.push(unit(orthogonalPart(directions[i], flat)));
  return { curved: curved.map((row) => orthogonalPart(row, flat)), flat, roots, isSemidefinite };
}

/** A semidefinite matrix, with zeros in the row and column of each diagonal entry that is lost in the rounding of its terms. */
export function withoutCancelled(A: Matrix, sizes: Vector): number[][] {
  const isLost = A.map((row, i) => Math.abs(row[i]) <= TOLERANCE.cancelled * sizes[i]);
  return A.map((row, i) => row.map((entry, j) => (isLost[i] || isLost[j] ? 0 : entry)));
}

/** The same in every direction: a sum of as many squares as the matrix's rank. */
export function withoutRounding(A: Matrix, sizes: Vector): Matrix {
  const cleaned = withoutCancelled(A, sizes);
  const { roots } = curvatureOf(cleaned, sizes);
  return roots.length === A.length ? A : multiply(transpose(roots, A.length), roots, A.length);
}

/** The size of the terms of x'Ax, for each of some directions x. */
export function formSizes(A: Matrix, directions: Matrix): number[] {
  const sizes = magnitudes(A);
  return magnitudes(directions).map((x) => dot(x, apply(sizes, x)));
}
