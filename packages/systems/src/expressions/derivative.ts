// Symbolic derivatives. At a kink of abs, min or max, the bounds of a derivative hold the slopes of both sides.
import { type Applied, applied, type Formula, wholeExponent } from "./formula.js";

const [ZERO, ONE]: Formula[] = [{ number: 0 }, { number: 1 }];

const plus = (a: Formula, b: Formula): Formula => (a === ZERO ? b : b === ZERO ? a : applied("+", a, b));
const minus = (a: Formula, b: Formula): Formula => (b === ZERO ? a : applied("-", a, b));
const times = (a: Formula, b: Formula): Formula =>
  a === ZERO || b === ZERO ? ZERO : a === ONE ? b : b === ONE ? a : applied("*", a, b);
const over = (a: Formula, b: Formula): Formula => (a === ZERO ? ZERO : applied("/", a, b));
const squared = (a: Formula): Formula => applied("^", a, 2);

function chained(formula: Applied, [da, db]: readonly Formula[]): Formula {
  const [a, b] = formula.operands;
  switch (formula.operation) {
    case "+":
      return plus(da, db);
    case "-":
      return minus(da, db);
    case "*":
      return plus(times(da, b), times(a, db));
    case "/":
      return over(minus(da, times(formula, db)), b);
    case "^": {
      const whole = wholeExponent(formula);
      const lower = applied("^", a, whole === undefined ? minus(b, ONE) : whole - 1);
      return whole === 0 ? ZERO : plus(times(times(b, lower), da), times(times(formula, applied("log", a)), db));
    }
    case "min":
    case "max": {
      const turn = times(applied("sign", minus(a, b)), minus(da, db));
      return over((formula.operation === "max" ? plus : minus)(plus(da, db), turn), { number: 2 });
    }
    case "abs":
      return times(applied("sign", a), da);
    case "sqrt":
      return over(da, applied("*", 2, formula));
    case "exp":
      return times(formula, da);
    case "log":
      return over(da, a);
    case "sin":
      return times(applied("cos", a), da);
    case "cos":
      return minus(ZERO, times(applied("sin", a), da));
    case "tan":
      return times(plus(ONE, squared(formula)), da);
    case "asin":
    case "acos":
      return over(formula.operation === "asin" ? da : minus(ZERO, da), applied("sqrt", minus(ONE, squared(a))));
    case "atan":
      return over(da, plus(ONE, squared(a)));
    case "sinh":
      return times(applied("cosh", a), da);
    case "cosh":
      return times(applied("sinh", a), da);
    case "tanh":
      return times(minus(ONE, squared(formula)), da);
    case "sign":
      return ZERO;
  }
}

/** It shares parts with the formula, and among its own. */
export function derivativeOf(formula: Formula, variable: number): Formula {
  if (!("operands" in formula)) return "variable" in formula && formula.variable === variable ? ONE : ZERO;
  const slopes = formula.operands.map((operand) => derivativeOf(operand, variable));
  return slopes.every((slope) => slope === ZERO) ? ZERO : chained(formula, slopes);
}
