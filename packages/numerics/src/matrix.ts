// Arithmetic on plain nested arrays. A matrix may have no rows, so functions that cannot see its width ask for it.
import { countWork } from "./running.js";
import { TOLERANCE } from "./tolerances.js";

export type Vector = readonly number[];
export type Matrix = readonly Vector[];

export function range(length: number): number[] {
  const indices: number[] = [];
  for (let i = 0; i < length; i++) indices.push(i);
  return indices;
}

// An array that has held a fraction keeps unboxed doubles, so the loops over it are compiled only once.
export const filled = (length: number, value = 0): number[] => new Array<number>(length).fill(0.5).fill(value);
export const zeros = (rows: number, columns: number): number[][] => range(rows).map(() => filled(columns));
export const diagonal = (entries: Vector): number[][] =>
  entries.map((entry, i) => filled(entries.length).fill(entry, i, i + 1));
export const identity = (size: number): number[][] => diagonal(filled(size, 1));

export function dot(a: Vector, b: Vector): number {
  countWork(a.length);
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** The sum of the magnitudes of a dot product's terms: the size against which its rounding is measured. */
export function dotSize(a: Vector, b: Vector): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += Math.abs(a[i] * b[i]);
  return sum;
}

export function largest(a: Vector): number {
  countWork(a.length);
  let most = 0;
  for (let i = 0; i < a.length; i++) most = Math.max(most, Math.abs(a[i]));
  return most;
}

export function norm(a: Vector): number {
  const square = dot(a, a);
  if (square > 1e-290 && square < 1e290) return Math.sqrt(square);
  return a.reduce((length, entry) => Math.hypot(length, entry), 0);
}

/** a + factor * b */
export function addScaled(a: Vector, factor: number, b: Vector): number[] {
  countWork(a.length);
  const sum = new Array<number>(a.length);
  for (let i = 0; i < a.length; i++) sum[i] = a[i] + factor * b[i];
  return sum;
}

export function scaled(a: Vector, factor: number): number[] {
  countWork(a.length);
  const product = new Array<number>(a.length);
  for (let i = 0; i < a.length; i++) product[i] = a[i] * factor + 0;
  return product;
}

export function entrywise(a: Vector, factors: Vector): number[] {
  countWork(a.length);
  const product = new Array<number>(a.length);
  for (let i = 0; i < a.length; i++) product[i] = a[i] * factors[i];
  return product;
}

export const unit = (a: Vector): number[] => scaled(a, 1 / (norm(a) || 1));

/** The vector, with zeros for the entries that may be only its rounding. */
export function denoised(a: Vector): number[] {
  const noise = TOLERANCE.cancelled * largest(a);
  return a.map((entry) => (Math.abs(entry) <= noise ? 0 : entry));
}

export const apply = (A: Matrix, x: Vector): number[] => A.map((row) => dot(row, x));
export const add = (A: Matrix, B: Matrix): number[][] => A.map((row, i) => addScaled(row, 1, B[i]));
export const subtract = (A: Matrix, B: Matrix): number[][] => A.map((row, i) => addScaled(row, -1, B[i]));
export const times = (A: Matrix, factor: number): number[][] => A.map((row) => scaled(row, factor));
export const beside = (A: Matrix, B: Matrix): number[][] => A.map((row, i) => [...row, ...B[i]]);
export const symmetric = (A: Matrix): number[][] => A.map((row, i) => row.map((entry, j) => (entry + A[j][i]) / 2));
export const largestEntry = (A: Matrix): number => largest(A.map(largest));

export function transpose(A: Matrix, columns: number = A[0].length): number[][] {
  return range(columns).map((j) => A.map((row) => row[j]));
}

/** The sum of the rows, each times its weight. */
export function combine(weights: Vector, rows: Matrix, columns: number = rows[0].length): number[] {
  countWork(rows.length * columns);
  const sum = filled(columns);
  for (let i = 0; i < rows.length; i++) {
    const weight = weights[i];
    const row = rows[i];
    if (weight !== 0) for (let j = 0; j < columns; j++) sum[j] += weight * row[j];
  }
  return sum;
}

export function multiply(A: Matrix, B: Matrix, columns: number = B[0].length): number[][] {
  return A.map((row) => combine(row, B, columns));
}

/** offset + the weighted sum of the rows, in which an entry that is only rounding becomes zero. */
export function combineCleanly(weights: Vector, rows: Matrix, offset: Vector): number[] {
  countWork(rows.length * offset.length);
  const sum = offset.slice();
  const size = offset.slice();
  for (let j = 0; j < size.length; j++) size[j] = Math.abs(size[j]);
  for (let i = 0; i < rows.length; i++) {
    const weight = weights[i];
    const row = rows[i];
    if (weight === 0) continue;
    for (let j = 0; j < sum.length; j++) {
      sum[j] += weight * row[j];
      size[j] += Math.abs(weight * row[j]);
    }
  }
  for (let j = 0; j < sum.length; j++) if (Math.abs(sum[j]) <= 0.1 * TOLERANCE.cancelled * size[j]) sum[j] = 0;
  return sum;
}

/** T' A T */
export const congruence = (A: Matrix, T: Matrix): number[][] => symmetric(multiply(transpose(T), multiply(A, T)));
