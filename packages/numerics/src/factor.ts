import { NumericalError } from "./errors.js";
import { addScaled, dot, identity, type Matrix, norm, range, scaled, symmetric, type Vector, zeros } from "./matrix.js";
import { checkFinite, schur } from "./schur.js";
import { TOLERANCE } from "./tolerances.js";

/** The rows of A, in `order`, are L U. Both are in one matrix, without L's diagonal of ones. */
function luFactors(A: Matrix): { LU: Matrix; order: Vector } {
  const [LU, order] = [A.map((row) => row.slice()), range(A.length)];
  for (let j = 0; j < LU.length; j++) {
    let pivot = j;
    for (let i = 0; i < LU.length; i++) {
      let sum = 0;
      for (let k = 0; k < i && k < j; k++) sum += LU[i][k] * LU[k][j];
      LU[i][j] -= sum;
      if (i > j && Math.abs(LU[i][j]) > Math.abs(LU[pivot][j])) pivot = i;
    }
    [LU[j], LU[pivot], order[j], order[pivot]] = [LU[pivot], LU[j], order[pivot], order[j]];
    if (LU[j][j] === 0) throw new NumericalError("a matrix that must be inverted is singular");
    for (let i = j + 1; i < LU.length; i++) LU[i][j] /= LU[j][j];
  }
  return { LU, order };
}

/** The function that gives X with A X = B, from one factorisation. */
export function solverOf(A: Matrix): (B: Matrix) => number[][] {
  checkFinite(A);
  const { LU, order } = luFactors(A);
  return (B) => {
    checkFinite(B);
    const X = order.map((i) => B[i].slice());
    const eliminate = (i: number, k: number): void => {
      for (let j = 0; j < X[i].length; j++) X[i][j] -= LU[i][k] * X[k][j];
    };
    for (let i = 0; i < X.length; i++) for (let k = 0; k < i; k++) eliminate(i, k);
    for (let i = X.length - 1; i >= 0; i--) {
      for (let k = X.length - 1; k > i; k--) eliminate(i, k);
      for (let j = 0; j < X[i].length; j++) X[i][j] /= LU[i][i];
    }
    return X;
  };
}

/** X with A X = B. */
export const solveLinear = (A: Matrix, B: Matrix): number[][] => solverOf(A)(B);

/** The least x'Ax of a symmetric matrix, and its x, where x has unit length once the diagonal is scaled to magnitude one. */
export function leastEigenpair(A: Matrix): { value: number; direction: number[] } {
  const scales = A.map((row, i) => Math.sqrt(Math.abs(row[i])) || 1);
  const unitDiagonal = A.map((row, i) => row.map((entry, j) => entry / scales[i] / scales[j]));
  // The Schur form of a symmetric matrix is diagonal.
  const { T, V } = schur(symmetric(unitDiagonal));
  const values = T.map((row, i) => row[i]);
  const value = Math.min(...values);
  return { value, direction: V[values.indexOf(value)].map((x, i) => x / scales[i]) };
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
