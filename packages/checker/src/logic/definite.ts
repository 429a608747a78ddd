// Whether a matrix of balls is positive definite, and what follows for an ellipsoid.
import { combine, congruence, difference, exact, identity, type Matrix, scaled, transpose } from "./ball.js";

/** S'MS must be diagonally dominant. Then S is invertible, so any S is sound. Gram and Schmidt give one that suits. */
export function isDefinite(M: Matrix): boolean {
  const inner = (a: readonly number[], b: readonly number[]): number =>
    M.reduce((sum, { mid }, i) => mid.reduce((own, entry, j) => own + a[i] * entry * b[j], sum), 0);
  const columns: (readonly number[])[] = [];
  for (const { mid: axis } of identity(M.length)) {
    const without = (own: readonly number[], other: readonly number[]): readonly number[] =>
      difference(exact(own), exact(other), inner(own, other)).mid;
    const column = columns.reduce(without, axis);
    columns.push(scaled(exact(column), inner(column, column) ** -0.5).mid);
  }
  return congruence(M, transpose(columns.map(exact))).every(({ mid, radius }, i) =>
    mid.every((entry, j) => Math.abs(entry - Number(i === j)) + radius[j] < 0.5 / M.length),
  );
}

/** Whether a^2 P - N is definite. Then z'Nz is at most a^2 z'Pz. */
export const dominates = (P: Matrix, a: number, N: Matrix): boolean =>
  a > 0 && isDefinite(P.map((row, i) => combine(exact([a, -1]), [scaled(row, a), N[i]])));
