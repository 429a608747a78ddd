// Exact vectors. A row of a cone means the same after scaling, so each is kept as integers with no common factor.
import { countWork } from "@polylaw/numerics/internal";

export type Integers = readonly bigint[];

/** Whole numbers, which may be kept in f64 while it holds them exactly. */
export type Whole = Integers | readonly number[];

/** Rows that are meant exactly. Most are confirmed with no BigInt. */
export interface WholeRows {
  readonly small?: readonly (readonly number[])[];
  large(): readonly Integers[];
}

export interface Fraction {
  readonly numerator: bigint;
  readonly denominator: bigint;
}

/** An operation on BigInts takes as long as about this many on f64. */
const BIGINT_WORK = 100;

export const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);

function gcd(a: bigint, b: bigint): bigint {
  let [larger, smaller] = [magnitude(a), magnitude(b)];
  while (smaller !== 0n) {
    countWork(BIGINT_WORK);
    [larger, smaller] = [smaller, larger % smaller];
  }
  return larger;
}

export function primitive(vector: Integers): Integers {
  let divisor = 0n;
  for (const entry of vector) {
    divisor = gcd(entry, divisor);
    if (divisor === 1n) return vector;
  }
  return divisor === 0n ? vector : vector.map((entry) => entry / divisor);
}

/** Denominators must be positive. */
export function clearDenominators(row: readonly Fraction[]): Integers {
  const common = row.reduce((multiple, { denominator }) => (multiple / gcd(multiple, denominator)) * denominator, 1n);
  return primitive(row.map(({ numerator, denominator }) => numerator * (common / denominator)));
}

/** The exact value of a finite f64. */
function toFraction(value: number): Fraction {
  let [whole, bits] = [value, 0n];
  for (; !Number.isInteger(whole); bits += 32n) whole *= 2 ** 32;
  return { numerator: BigInt(whole), denominator: 1n << bits };
}

export const toIntegers = (row: readonly number[]): Integers => clearDenominators(row.map(toFraction));

const bitLength = (value: bigint): number => 4 * value.toString(16).length;

/** The quotient as an f64, however large its two parts. */
export function quotient(numerator: bigint, denominator: bigint): number {
  const [top, bottom] = [Number(numerator), Number(denominator)];
  if (numerator === 0n) return 0;
  if (Number.isSafeInteger(top) && Number.isSafeInteger(bottom)) return top / bottom;
  const shift = 80 + bitLength(denominator) - bitLength(numerator);
  const leading = Number((numerator << BigInt(shift)) / denominator);
  // In two steps, since the power alone may overflow.
  return leading * 2 ** -Math.floor(shift / 2) * 2 ** -Math.ceil(shift / 2);
}

/** The vector over a positive whole number. */
export function over(vector: Whole, divisor: bigint | number): number[] {
  countWork(vector.length);
  if (typeof divisor === "number") return (vector as readonly number[]).map((entry) => entry / divisor + 0);
  return (vector as Integers).map((entry) => quotient(entry, divisor));
}

/** The vector over its largest magnitude. */
export function approximate(vector: Whole): number[] {
  let most: bigint | number = typeof vector[0] === "number" ? 1 : 1n;
  for (const entry of vector) if (entry > most || -entry > most) most = entry < 0 ? -entry : entry;
  return over(vector, most);
}

/** The given exact rows, or else the rows themselves if they are all whole numbers. */
export function wholeRows(rows: readonly (readonly number[])[], exact?: readonly Integers[]): WholeRows | undefined {
  if (!exact && !rows.every((row) => row.every(Number.isInteger))) return undefined;
  const small = exact?.map((row) => row.map(Number)) ?? rows;
  return {
    small: small.every((row) => row.every(Number.isSafeInteger)) ? small : undefined,
    large: () => exact ?? rows.map(toIntegers),
  };
}

export function exactDot(a: Integers, b: Integers): bigint {
  countWork(BIGINT_WORK * a.length);
  let sum = 0n;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** By Bareiss's elimination, whose divisions are exact. Only the magnitude is returned. */
export function determinantMagnitude(matrix: readonly Integers[]): bigint {
  let rows = matrix;
  let previous = 1n;
  while (rows.length > 0) {
    countWork(BIGINT_WORK * rows.length ** 2);
    const index = rows.findIndex((row) => row[0] !== 0n);
    if (index < 0) return 0n;
    const [pivot, divisor] = [rows[index], previous];
    rows = rows
      .filter((_, i) => i !== index)
      .map((row) => row.slice(1).map((entry, j) => (entry * pivot[0] - row[0] * pivot[j + 1]) / divisor));
    previous = pivot[0];
  }
  return magnitude(previous);
}
