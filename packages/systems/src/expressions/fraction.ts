// Exact arithmetic on a formula's numbers, as they were written.
import type { Operation } from "./formula.js";

/** In lowest terms, with the bottom above zero. */
export interface Fraction {
  readonly top: bigint;
  readonly bottom: bigint;
}

/** A result with more digits than this is given up. */
const MAX_DIGITS = 1000;
const LIMIT = 10n ** BigInt(MAX_DIGITS);
const KEPT_DIGITS = 40;

export const [ZERO, ONE]: Fraction[] = [0n, 1n].map((top) => ({ top, bottom: 1n }));

const sizeOf = (value: bigint): bigint => (value < 0n ? -value : value);

function fractionOf(top: bigint, bottom: bigint): Fraction | undefined {
  if (bottom === 0n || sizeOf(top) > LIMIT || sizeOf(bottom) > LIMIT) return undefined;
  let [divisor, rest] = [sizeOf(top), sizeOf(bottom)];
  while (rest !== 0n) [divisor, rest] = [rest, divisor % rest];
  if (bottom < 0n) divisor = -divisor;
  return { top: top / divisor, bottom: bottom / divisor };
}

/** Of a decimal numeral, or of a finite number's shortest one. */
export function decimal(numeral: string | number): Fraction | undefined {
  const [digits, exponent = "0"] = `${numeral}`.toLowerCase().split("e");
  const shift = Number(exponent) - (digits.split(".")[1] ?? "").length;
  if (!/^-?[\d.]+$/.test(digits) || digits.length + Math.abs(shift) > MAX_DIGITS) return undefined;
  const [top, scale] = [BigInt(digits.replace(".", "")), 10n ** BigInt(Math.abs(shift))];
  return shift < 0 ? fractionOf(top, scale) : fractionOf(top * scale, 1n);
}

export function toNumber({ top, bottom }: Fraction): number {
  const shift = bottom === 1n ? 0 : KEPT_DIGITS + `${bottom}`.length;
  return Number(`${(top * 10n ** BigInt(shift)) / bottom}e${-shift}`);
}

export const areEqual = (a?: Fraction, b?: Fraction): boolean => !!a && a.top === b?.top && a.bottom === b.bottom;

function power({ top, bottom }: Fraction, exponent: Fraction): Fraction | undefined {
  const size = sizeOf(exponent.top);
  if (exponent.bottom !== 1n || Number(size) * `${sizeOf(top) + bottom}`.length > MAX_DIGITS) return undefined;
  return exponent.top < 0n ? fractionOf(bottom ** size, top ** size) : fractionOf(top ** size, bottom ** size);
}

/** An operation's result, if it is a fraction that is found. */
export function exactly(operation: Operation, a: Fraction, b: Fraction = a): Fraction | undefined {
  const [left, right] = [a.top * b.bottom, b.top * a.bottom];
  switch (operation) {
    case "+":
      return fractionOf(left + right, a.bottom * b.bottom);
    case "-":
      return fractionOf(left - right, a.bottom * b.bottom);
    case "*":
      return fractionOf(a.top * b.top, a.bottom * b.bottom);
    case "/":
      return fractionOf(left, right);
    case "^":
      return power(a, b);
    case "min":
      return left < right ? a : b;
    case "max":
      return left < right ? b : a;
    case "abs":
      return { top: sizeOf(a.top), bottom: a.bottom };
    case "sqrt": {
      const root = decimal(Math.sqrt(toNumber(a)));
      return root && areEqual(exactly("*", root), a) ? root : undefined;
    }
    case "log":
    case "acos":
      return areEqual(a, ONE) ? ZERO : undefined;
    case "cos":
    case "cosh":
    case "exp":
      return a.top === 0n ? ONE : undefined;
    default:
      return a.top === 0n ? ZERO : undefined;
  }
}
