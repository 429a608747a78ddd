import { Matrix as Dense, EigenvalueDecomposition, LuDecomposition } from "ml-matrix";
import { NumericalError } from "./errors.js";
import { addScaled, dot, identity, largestEntry, type Matrix, norm, scaled, type Vector, zeros } from "./matrix.js";
import { TOLERANCE } from "./tolerances.js";

function dense(A: Matrix): Dense {
  // ml-matrix never returns from a NaN.
  if (!Number.isFinite(largestEntry(A))) throw new NumericalError("a matrix overflowed");
  return new Dense(A as number[][]);
}

/** The function that gives X with A X = B, from one factorisation. */
export function solverOf(A: Matrix): (B: Matrix) => number[][] {
  const factors = new LuDecomposition(dense(A));
  if (factors.isSingular()) throw new NumericalError("a matrix that must be inverted is singular");
  return (B) => factors.solve(dense(B)).to2DArray();
}

/** X with A X = B. */
export const solveLinear = (A: Matrix, B: Matrix): number[][] => solverOf(A)(B);

/** The least x'Ax of a symmetric matrix, and its x, where x has unit length once the diagonal is scaled to magnitude one. */
export function leastEigenpair(A: Matrix): { value: number; direction: number[] } {
  const scales = A.map((row, i) => Math.sqrt(Math.abs(row[i])) || 1);
  const unitDiagonal = A.map((row, i) => row.map((entry, j) => entry / scales[i] / scales[j]));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(dense(unitDiagonal), {
    assumeSymmetric: true,
  });
  const value = Math.min(...realEigenvalues);
  return { value, direction: eigenvectorMatrix.getColumn(realEigenvalues.indexOf(value)).map((x, i) => x / scales[i]) };
}

/** How far a symmetric matrix is from losing its definiteness: a measure free of units. */
export const definiteness = (A: Matrix): number =>
  A.some((row, i) => row[i] === 0 && row.some((entry) => entry !== 0)) ? -1 : leastEigenpair(A).value;

/** The lower triangular L with L L' = A, or null if A is not positive definite. */
export function cholesky(A: Matrix): number[][] | null {
  const L = zeros(A.length, A.length);
  for (let i = 0; i < A.length; i++) {
    for (let j = 0; j < i; j++) L[i][j] = (A[i][j] - dot(L[i], L[j])) / L[j][j];
    const pivot = A[i][i] - dot(L[i], L[i]);
    if (!(pivot > TOLERANCE.cancelled * A[i][i])) return null;
    L[i][i] = Math.sqrt(pivot);
  }
  return L;
}

/** y with L y = x, for a lower triangular L. */
export function solveLower(L: Matrix, x: Vector): number[] {
  const y = x.map(() => 0);
  for (let i = 0; i < y.length; i++) y[i] = (x[i] - dot(L[i], y)) / L[i][i];
  return y;
}

/** The part of a vector that is orthogonal to some orthonormal rows. A second pass removes the first one's rounding. */
export function orthogonalPart(vector: Vector, basis: Matrix): Vector {
  let rest = vector;
  for (let pass = 0; pass < 2; pass++) for (const axis of basis) rest = addScaled(rest, -dot(axis, rest), axis);
  return rest;
}

/** Orthonormal rows that, with `known`, span all of the candidates that stand out by more than `threshold`. */
export function extendBasis(known: Matrix, candidates: Matrix, threshold: number): number[][] {
  const added: number[][] = [];
  let rests = candidates.map((candidate) => orthogonalPart(candidate, known));
  while (rests.length > 0 && known.length + added.length < rests[0].length) {
    const lengths = rests.map(norm);
    const longest = lengths.reduce((best, length, i) => (length > lengths[best] ? i : best), 0);
    if (lengths[longest] <= threshold) break;
    const rest = orthogonalPart(rests[longest], [...known, ...added]);
    const axis = scaled(rest, 1 / norm(rest));
    added.push(axis);
    rests = rests.map((other) => orthogonalPart(other, [axis]));
  }
  return added;
}

/** Orthonormal rows that span all that is orthogonal to some orthonormal rows. */
export const complement = (basis: Matrix, dimension: number): number[][] =>
  basis.length === 0 ? identity(dimension) : extendBasis(basis, identity(dimension), TOLERANCE.dependent);

/** The coordinates in which a matrix only scales, or turns and scales: one row for each real mode, and two for each complex pair. */
export function modalCoordinates(A: Matrix): { rows: Matrix; modulus: number }[] {
  const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    dense(A).transpose(),
  );
  const rows = eigenvectorMatrix.transpose().to2DArray();
  return imaginaryEigenvalues.flatMap((imaginary, k) =>
    imaginary < 0
      ? []
      : { rows: rows.slice(k, k + (imaginary > 0 ? 2 : 1)), modulus: Math.hypot(realEigenvalues[k], imaginary) },
  );
}
