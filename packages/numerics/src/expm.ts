import { add, largestEntry, type Matrix, multiply, times } from "./matrix.js";

const TAYLOR_TERMS = 16;

/**
 * exp(A) - I, by scaling and squaring. It squares E = exp(A) - I as 2E + E^2, which loses nothing however
 * far A was scaled down, so that badly matched units do no harm.
 */
export function expm1(A: Matrix): Matrix {
  const size = A.length;
  const squarings = Math.min(1100, Math.max(0, Math.ceil(Math.log2(4 * size * largestEntry(A)))));
  const small = times(A, 2 ** -squarings);
  let E: Matrix = times(small, 1 / TAYLOR_TERMS);
  for (let term = TAYLOR_TERMS - 1; term >= 1; term--) E = times(add(small, multiply(small, E)), 1 / term);
  for (let i = 0; i < squarings; i++) E = add(times(E, 2), multiply(E, E));
  return E;
}
