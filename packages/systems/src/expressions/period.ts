// Shows by exact arithmetic on a formula's own numbers, as they were written, that it repeats in time.
import { type Applied, type Formula, fractionIn, wholeExponent } from "./formula.js";

const MAX_EXPONENT = 64;

/** A fraction times a power of pi. */
interface Exact {
  readonly top: bigint;
  readonly bottom: bigint;
  readonly pis: number;
}

const whole = (top: bigint): Exact => ({ top, bottom: 1n, pis: 0 });
const times = (a: Exact, b: Exact): Exact => ({ top: a.top * b.top, bottom: a.bottom * b.bottom, pis: a.pis + b.pis });
const inverse = ({ top, bottom, pis }: Exact): Exact | undefined =>
  top === 0n ? undefined : { top: bottom, bottom: top, pis: -pis };
const isWhole = ({ top, bottom, pis }: Exact): boolean => top === 0n || (pis === 0 && top % bottom === 0n);

function sum(a: Exact, b: Exact, sign: bigint): Exact | undefined {
  if (a.top !== 0n && b.top !== 0n && a.pis !== b.pis) return undefined;
  return {
    top: a.top * b.bottom + sign * b.top * a.bottom,
    bottom: a.bottom * b.bottom,
    pis: a.top === 0n ? b.pis : a.pis,
  };
}

function exactOf(formula: Formula): Exact | undefined {
  if (!("operands" in formula)) {
    const fraction = fractionIn(formula);
    return "name" in formula && formula.name === "pi" ? { ...whole(1n), pis: 1 } : fraction && { ...fraction, pis: 0 };
  }
  const [a, b] = formula.operands.map(exactOf);
  if (!a || !b) return undefined;
  const { operation } = formula;
  if (operation === "+" || operation === "-") return sum(a, b, operation === "+" ? 1n : -1n);
  if (operation === "*") return times(a, b);
  const reciprocal = inverse(b);
  if (operation === "/") return reciprocal && times(a, reciprocal);
  const exponent = wholeExponent(formula) ?? Infinity;
  const base = exponent < 0 ? inverse(a) : a;
  const size = Math.abs(exponent);
  return base && isWhole(b) && size <= MAX_EXPONENT && `${base.top}${base.bottom}`.length < 1000
    ? { top: base.top ** BigInt(size), bottom: base.bottom ** BigInt(size), pis: base.pis * size }
    : undefined;
}

/** What becomes of a formula when time, its first variable, gains the period: it gains a constant, or changes its sign. */
type Change = Exact | "sign";
const NONE = whole(0n);
const isNone = (change: Change): boolean => change !== "sign" && change.top === 0n;
const EVEN = ["abs", "cos", "cosh"];
const ODD = ["sin", "tan", "asin", "atan", "sinh", "tanh"];

/** Where an operand changes its sign, and the others do that or stay. */
function signChangeOf(formula: Applied, changes: readonly Change[]): Change | undefined {
  const { operation, operands } = formula;
  const turned = changes.filter((change) => change === "sign").length;
  if (operation === "*" || operation === "/") return turned === 2 ? NONE : "sign";
  if (operation === "+" || operation === "-")
    return turned === 2 || operands.some((operand) => exactOf(operand)?.top === 0n) ? "sign" : undefined;
  const exponent = wholeExponent(formula);
  if (exponent !== undefined) return exponent % 2 === 0 ? NONE : "sign";
  return EVEN.includes(operation) ? NONE : ODD.includes(operation) ? "sign" : undefined;
}

function gainOf({ operation, operands }: Applied, [first, second]: readonly Exact[]): Change | undefined {
  if (operation === "+" || operation === "-") return sum(first, second, operation === "+" ? 1n : -1n);
  if (operation === "*" || operation === "/") {
    const [left, right] = operands.map(exactOf);
    const factor = operation === "*" ? right : right && inverse(right);
    return factor ? times(first, factor) : left && operation === "*" ? times(left, second) : undefined;
  }
  const isMultipleOf = (pis: bigint): boolean => isWhole(times(first, { top: 1n, bottom: pis, pis: -1 }));
  if (!["sin", "cos", "tan"].includes(operation) || !isMultipleOf(1n)) return undefined;
  return operation === "tan" || isMultipleOf(2n) ? NONE : "sign";
}

function changeOf(formula: Formula, period: Exact): Change | undefined {
  if (!("operands" in formula)) return "variable" in formula && formula.variable === 0 ? period : NONE;
  const changes = formula.operands.map((operand) => changeOf(operand, period));
  if (!changes.every((change) => change !== undefined)) return undefined;
  if (changes.every(isNone)) return NONE;
  if (changes.every((change) => change !== "sign")) return gainOf(formula, changes);
  return changes.every((change) => change === "sign" || isNone(change)) ? signChangeOf(formula, changes) : undefined;
}

/** False also if it has the period, and that could not be shown. */
export function hasPeriod(formula: Formula, period: Formula): boolean {
  const exact = exactOf(period);
  const change = exact && changeOf(formula, exact);
  return !!change && isNone(change);
}

export function isMultiple(duration: Formula, period: Formula): boolean {
  const [long, short] = [duration, period].map(exactOf);
  const reciprocal = short && inverse(short);
  return !!long && !!reciprocal && isWhole(times(long, reciprocal));
}
