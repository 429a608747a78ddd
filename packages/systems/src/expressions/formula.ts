// What a formula is, and its value.
import type { Vector } from "@polylaw/numerics";
import { decimal, exactly, type Fraction } from "./fraction.js";

export const OPERATIONS = {
  "+": (a: number, b: number): number => a + b,
  "-": (a: number, b: number): number => a - b,
  "*": (a: number, b: number): number => a * b,
  "/": (a: number, b: number): number => a / b,
  "^": Math.pow,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  exp: Math.exp,
  log: Math.log,
  sqrt: Math.sqrt,
  abs: Math.abs,
  min: Math.min,
  max: Math.max,
  /** Only in derivatives. */
  sign: Math.sign,
} as const;
export type Operation = keyof typeof OPERATIONS;

/** Where the user wrote something. */
export interface Place {
  readonly field: string;
  readonly text: string;
  readonly index: number;
}

export interface Applied {
  readonly operation: Operation;
  readonly operands: readonly Formula[];
  readonly place?: Place;
}

export interface Numeral {
  readonly number: number;
  readonly name?: "pi" | "e";
  /** Its text, where the number's own shortest text has another value. */
  readonly written?: string;
}

export type Formula = Numeral | { readonly variable: number } | Applied;

export const applied = (operation: Operation, ...operands: (Formula | number)[]): Formula => ({
  operation,
  operands: operands.map((own) => (typeof own === "number" ? { number: own } : own)),
});

export function valueAt(formula: Formula, point: Vector): number {
  if ("number" in formula) return formula.number;
  if ("variable" in formula) return point[formula.variable];
  const [first, second] = formula.operands;
  const operate = OPERATIONS[formula.operation] as (a: number, b?: number) => number;
  return second ? operate(valueAt(first, point), valueAt(second, point)) : operate(valueAt(first, point));
}

const fractions = new WeakMap<Formula, Fraction | undefined>();

/** The exact value of a constant, if it is found to be a fraction. */
export function fractionIn(formula: Formula): Fraction | undefined {
  if ("variable" in formula) return undefined;
  if ("number" in formula) return formula.name ? undefined : decimal(formula.written ?? formula.number);
  if (!fractions.has(formula)) {
    const [a, b = a] = formula.operands.map((operand) => fractionIn(operand) ?? null);
    fractions.set(formula, a && b ? exactly(formula.operation, a, b) : undefined);
  }
  return fractions.get(formula);
}

/** The exponent of a power, if it is exactly a whole constant. A negative number has only such powers. */
export function wholeExponent({ operation, operands }: Applied): number | undefined {
  const exact = operation === "^" ? fractionIn(operands[1]) : undefined;
  const exponent = exact?.bottom === 1n ? Number(exact.top) : NaN;
  return Math.abs(exponent) < 2 ** 31 ? exponent : undefined;
}

export function substituted(formula: Formula, variables: readonly Formula[]): Formula {
  if ("variable" in formula) return variables[formula.variable];
  return "operands" in formula
    ? { ...formula, operands: formula.operands.map((operand) => substituted(operand, variables)) }
    : formula;
}
