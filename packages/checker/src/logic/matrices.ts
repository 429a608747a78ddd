// Matrices of balls, and bounds on their size.
import { difference, exact, identity, type Matrix, multiply, scaled, widened, zeros } from "./ball.js";

/** Above the relative rounding of a sum of 400 products, and above what underflow can lose in them. */
export const [ROUNDING, UNDERFLOW] = [2 ** -44, 2 ** -600];

/** The entries of [z, 1], in groups of the given sizes, and then the one. */
export function axesOf(counts: readonly number[]): Matrix[] {
  const all = [...identity(counts.reduce((sum, count) => sum + count, 1))];
  return [...counts, 1].map((count) => all.splice(0, count));
}

export const plus = (left: Matrix, right: Matrix): Matrix => left.map((row, i) => difference(row, right[i], -1));
export const minus = (left: Matrix, right: Matrix): Matrix => left.map((row, i) => difference(row, right[i]));
export const multiple = (M: Matrix, factor: number): Matrix => M.map((row) => scaled(row, factor));
/** Any rows past M's width only give the result its length. */
export const times = (M: readonly (readonly number[])[], rows: Matrix): Matrix => multiply(M.map(exact), rows);
export const none = (rows: Matrix): Matrix => rows.map(({ mid }) => exact(zeros(mid.length)));
export const columns = (M: Matrix, from: number, to?: number): Matrix =>
  M.map(({ mid, radius }) => ({ mid: mid.slice(from, to), radius: radius.slice(from, to) }));

/** A signal's deviation from a point, and the signal that has a given deviation. */
export const less = (rows: Matrix, point: readonly number[]): Matrix => rows.map((row, i) => widened(row, point[i]));
export const about = (rows: Matrix, point: readonly number[]): Matrix => rows.map((row, i) => widened(row, -point[i]));

/** At least the sum of |entries| times sizes. Entries past the sizes are left out. */
export const weighted = (entries: readonly number[], sizes: readonly number[]): number =>
  sizes.reduce((sum, size, j) => sum + Math.abs(entries[j]) * size, 0) * (1 + ROUNDING) + UNDERFLOW;

export const total = (entries: readonly number[]): number =>
  entries.reduce((sum, entry) => sum + Math.abs(entry), 0) * (1 + ROUNDING);

/** At least the largest sum of a row's magnitudes. */
export const normOf = (M: Matrix): number => Math.max(...M.map(({ mid, radius }) => total([...mid, ...radius])));
