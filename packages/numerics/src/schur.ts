// The real Schur form, by Francis's double-shift QR iteration with plane rotations.
import { NumericalError } from "./errors.js";
import { identity, largestEntry, type Matrix, times } from "./matrix.js";
import { seededRandom } from "./random.js";
import { countWork } from "./running.js";
import { nearestPowerOfTwo } from "./scaling.js";

/** A = V' T V. V is orthogonal, and T is upper triangular but for a 2 by 2 block for each complex pair. */
export interface Schur {
  readonly T: Matrix;
  readonly V: Matrix;
}

type Draft = Record<keyof Schur, number[][]>;

/** For one eigenvalue or pair. */
const MAX_SWEEPS = 1000;

export function checkFinite(A: Matrix): void {
  if (!Number.isFinite(largestEntry(A))) throw new NumericalError("a matrix overflowed");
}

function rotateRows(upper: number[], lower: number[], c: number, s: number): void {
  for (let j = 0; j < upper.length; j++) {
    const entry = upper[j];
    upper[j] = c * entry + s * lower[j];
    lower[j] = c * lower[j] - s * entry;
  }
}

/** The similarity, by a rotation of rows and columns k and k + 1, that turns the pair [a, b] into [r, 0]. */
function rotate({ T, V }: Draft, k: number, a: number, b: number): void {
  if (b === 0) return;
  countWork(12 * T.length);
  // Scaled, so that a subnormal pair still gives an orthogonal rotation.
  const size = Math.max(Math.abs(a), Math.abs(b));
  const length = Math.sqrt((a / size) ** 2 + (b / size) ** 2);
  const c = a / size / length;
  const s = b / size / length;
  rotateRows(T[k], T[k + 1], c, s);
  rotateRows(V[k], V[k + 1], c, s);
  for (const row of T) {
    const entry = row[k];
    row[k] = c * entry + s * row[k + 1];
    row[k + 1] = c * row[k + 1] - s * entry;
  }
}

/** Clears a column from a row up to its subdiagonal. The zeros must be exact: their rounding would stall the iteration. */
function clearColumn(draft: Draft, column: number, lowest: number): void {
  const { T } = draft;
  for (let i = lowest; i > column + 1; i--) {
    rotate(draft, i - 1, T[i - 1][column], T[i][column]);
    T[i][column] = 0;
  }
}

/** The eigenvalues of the 2 by 2 block at k are T[k + 1][k + 1] + half ± sqrt(discriminant). */
function blockAt(T: Matrix, k: number): { half: number; discriminant: number } {
  const half = (T[k][k] - T[k + 1][k + 1]) / 2;
  return { half, discriminant: half * half + T[k][k + 1] * T[k + 1][k] };
}

/** Makes the 2 by 2 block at k triangular, if its eigenvalues are real. */
function splitBlock(draft: Draft, k: number): void {
  const { half, discriminant } = blockAt(draft.T, k);
  if (discriminant < 0) return;
  rotate(draft, k, half + (half < 0 ? -1 : 1) * Math.sqrt(discriminant), draft.T[k + 1][k]);
  draft.T[k + 1][k] = 0;
}

/** One step on the rows from `first` to `last`. Its shifts are the last block's eigenvalues, plus `offset`. */
function sweep(draft: Draft, first: number, last: number, offset: number): void {
  const { T } = draft;
  const { half, discriminant } = blockAt(T, last - 1);
  // Of two real shifts, the one nearer the corner is taken twice.
  const shift = T[last][last] + half - (half < 0 ? -1 : 1) * Math.sqrt(Math.max(discriminant, 0)) + offset;
  // The first column of (T - shift)^2 + imaginary^2, from differences, which keep their digits in a cluster.
  const [a, d, below] = [T[first][first] - shift, T[first + 1][first + 1] - shift, T[first + 1][first]];
  const x = a * a + T[first][first + 1] * below + Math.max(-discriminant, 0);
  const [y, z] = [below * (a + d), below * T[first + 2][first + 1]];
  rotate(draft, first + 1, y, z);
  rotate(draft, first, x, z === 0 ? y : Math.hypot(y, z));
  for (let column = first; column < last - 1; column++) clearColumn(draft, column, Math.min(column + 3, last));
}

export function schur(A: Matrix): Schur {
  checkFinite(A);
  // With entries of about one, no product overflows, and a subdiagonal entry below the roundoff is zero.
  const size = nearestPowerOfTwo(Math.min(largestEntry(A), 2 ** 1023) || 1);
  const T = A.map((row) => row.map((entry) => entry / size));
  const draft = { T, V: identity(A.length) };
  for (let column = 0; column < T.length; column++) clearColumn(draft, column, T.length - 1);
  const random = seededRandom(6);
  for (let last = T.length - 1, sweeps = 0; last > 0; ) {
    let first = last;
    while (first > 0 && Math.abs(T[first][first - 1]) > Number.EPSILON) first--;
    if (first > 0) T[first][first - 1] = 0;
    if (first >= last - 1) {
      if (first < last) splitBlock(draft, first);
      [last, sweeps] = [first - 1, 0];
      continue;
    }
    if (++sweeps > MAX_SWEEPS) throw new NumericalError("the eigenvalues of a matrix did not converge");
    // A random shift now and then breaks any cycle.
    const coupling = Math.abs(T[last][last - 1]) + Math.abs(T[last - 1][last - 2]);
    sweep(draft, first, last, sweeps % 10 === 0 ? (2 * random() - 1) * coupling : 0);
  }
  return { T: times(T, size), V: draft.V };
}

/** The rows of a diagonal block of T, and its eigenvalue, or that of its pair with the positive imaginary part. */
export interface Block {
  readonly first: number;
  readonly last: number;
  readonly real: number;
  readonly imaginary: number;
}

export function blocksOf(T: Matrix): Block[] {
  return T.flatMap((row, k) => {
    if (k > 0 && row[k - 1] !== 0) return [];
    if (k === T.length - 1 || T[k + 1][k] === 0) return { first: k, last: k, real: row[k], imaginary: 0 };
    const half = (row[k] - T[k + 1][k + 1]) / 2;
    // imaginary^2 = mean^2 - half^2, in factors that cannot overflow.
    const mean = Math.sqrt(Math.abs(row[k + 1])) * Math.sqrt(Math.abs(T[k + 1][k]));
    const imaginary = Math.sqrt(Math.max(mean - Math.abs(half), 0)) * Math.sqrt(mean + Math.abs(half));
    return { first: k, last: k + 1, real: row[k] - half, imaginary };
  });
}
