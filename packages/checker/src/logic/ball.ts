// Ball arithmetic on affine and quadratic functions. Each result encloses the exact one, and has no radius if no
// operation rounded. An overflow gives NaN, which fails every comparison.

/** The function a . z + c. Its coefficients, with c last, are each within `radius` of `mid`. */
export interface Row {
  readonly mid: readonly number[];
  readonly radius: readonly number[];
}

/** A map from [z, 1], a row an entry; or the quadratic [z, 1]' M [z, 1]. */
export type Matrix = readonly Row[];

export interface Box {
  readonly min: readonly number[];
  readonly max: readonly number[];
}

const SPLITTER = 2 ** 27 + 1;
/** A smaller product may have lost digits to underflow, and then by less than this. */
const UNDERFLOW = 2 ** -900;
/** It covers the rounding of a sum of up to 2^25 radii. */
export const OUTWARD = 1 + 2 ** -26;

/** A sum of products, with the size of each rounding error: Dekker's product, and Knuth's sum. */
class Sum {
  value = 0;
  private error = 0;

  add(a: number, aRadius: number, b: number, bRadius: number): void {
    if ((a === 0 && aRadius === 0) || (b === 0 && bRadius === 0)) return;
    const product = a * b;
    const aHigh = SPLITTER * a - (SPLITTER * a - a);
    const bHigh = SPLITTER * b - (SPLITTER * b - b);
    const aLow = a - aHigh;
    const bLow = b - bHigh;
    const productError = aLow * bLow - (product - aHigh * bHigh - aLow * bHigh - aHigh * bLow);
    const sum = this.value + product;
    const added = sum - this.value;
    const sumError = this.value - (sum - added) + (product - added);
    const spread = Math.abs(a) * bRadius + aRadius * (Math.abs(b) + bRadius);
    const mayUnderflow = aRadius + bRadius !== 0 || Math.abs(product) < UNDERFLOW;
    this.value = sum;
    this.error += Math.abs(productError) + Math.abs(sumError) + spread + (mayUnderflow ? UNDERFLOW : 0);
  }

  /** The radius. The sum then starts again. */
  finish(): number {
    const radius = this.error * OUTWARD;
    this.value = 0;
    this.error = 0;
    return radius;
  }
}

const sum = new Sum();

export function zeros(length: number): number[] {
  // It starts as a list of doubles, so that all rows are stored alike.
  const list = [0.5].slice(1);
  while (list.length < length) list.push(0);
  return list;
}

const noRadii: number[][] = [];
const identities: Matrix[] = [];

export function exact(mid: readonly number[]): Row {
  noRadii[mid.length] ??= zeros(mid.length);
  return { mid, radius: noRadii[mid.length] };
}

export function identity(size: number): Matrix {
  identities[size] ??= zeros(size).map((_, i) => exact(zeros(size).with(i, 1)));
  return identities[size];
}

/** The weighted sum of some rows. With a map's rows, it is the function `weights` after that map. */
export function combine({ mid: weights, radius: spreads }: Row, rows: Matrix): Row {
  const mid: number[] = [];
  const radius: number[] = [];
  for (let j = 0; j < rows[0].mid.length; j++) {
    for (let i = 0; i < weights.length; i++) sum.add(weights[i], spreads[i], rows[i].mid[j], rows[i].radius[j]);
    mid.push(sum.value);
    radius.push(sum.finish());
  }
  return { mid, radius };
}

export const multiply = (left: Matrix, right: Matrix): Row[] => left.map((row) => combine(row, right));
export const transpose = (rows: Matrix): Row[] =>
  rows[0].mid.map((_, j) => ({ mid: rows.map(({ mid }) => mid[j]), radius: rows.map(({ radius }) => radius[j]) }));

export const negated = ({ mid, radius }: Row): Row => ({ mid: mid.map((entry) => -entry), radius });
export const scaled = (row: Row, factor: number): Row => combine(exact([factor]), [row]);
export const difference = (left: Row, right: Row, factor = 1): Row => combine(exact([1, -factor]), [left, right]);
export const constant = (value: number, length: number): Row => exact(zeros(length).with(-1, value));
/** The row less a constant. As a constraint, it is then wider by that much. */
export function widened({ mid, radius }: Row, margin: number): Row {
  sum.add(mid[mid.length - 1], radius[mid.length - 1], 1, 0);
  sum.add(margin, 0, -1, 0);
  return { mid: mid.with(-1, sum.value), radius: radius.with(-1, sum.finish()) };
}

/** At most the row's value, times a sign, anywhere in the box. */
export function lowerBound({ mid, radius }: Row, { min, max }: Box, sign = 1): number {
  for (let j = 0; j < min.length; j++) {
    const entry = sign * mid[j];
    sum.add(entry, 0, entry > 0 ? min[j] : max[j], 0);
    if (radius[j] !== 0) sum.add(0, radius[j], Math.max(max[j], -min[j]), 0);
  }
  sum.add(sign * mid[min.length], radius[min.length], 1, 0);
  const { value } = sum;
  const error = sum.finish();
  // The last term covers the rounding of this subtraction.
  return error === 0 ? value : value - (error + Math.abs(value) * 2 ** -51);
}

export const upperBound = (row: Row, box: Box): number => -lowerBound(row, box, -1);

/** Whether an entry is exactly zero. By default, the constant. */
export const isZeroAt = ({ mid, radius }: Row, at = mid.length - 1): boolean => mid[at] === 0 && radius[at] === 0;
export const isZero = (row: Row): boolean => row.mid.every((_, j) => isZeroAt(row, j));

/** About the sum of a row's terms, where each entry has the given size. Only limits and error bounds use it. */
export const magnitude = ({ mid }: Row, sizes: readonly number[]): number =>
  sizes.reduce((total, size, j) => total + Math.abs(mid[j]) * size, Math.abs(mid[mid.length - 1]));
