// A formula's constants, exact where they are fractions, and otherwise within a radius.
import { TOLERANCE } from "@polylaw/numerics";
import { applied, type Formula, fractionIn, OPERATIONS, type Operation } from "./formula.js";
import { decimal, exactly, type Fraction, toNumber } from "./fraction.js";
import { enclose, type Interval, tapeOf } from "./tape.js";

export interface Ball {
  readonly centre: Fraction;
  readonly radius: number;
  /** What floating point makes of it. */
  readonly plain: number;
}

/** Above any number that comes to this one by a few roundings. */
const above = (value: number): number => value * (1 + 8 * Number.EPSILON) + Number.MIN_VALUE;

function around([low, high]: Interval, plain: number): Ball | undefined {
  const middle = (low + high) / 2;
  const centre = decimal(middle);
  return centre && { centre, plain, radius: above((high - low) / 2 + 2 * Number.EPSILON * Math.abs(middle)) };
}

function intervalOf({ centre, radius }: Ball): Interval {
  const value = toNumber(centre);
  const isExact = radius === 0 && centre.bottom === 1n && Number.isSafeInteger(value);
  const doubt = isExact ? 0 : above(radius + 2 * Number.EPSILON * Math.abs(value));
  return [value - doubt, value + doubt];
}

/** What the operands' radii can do to the result. It is infinite where no short rule says. */
function spreadOf(operation: Operation, a: Ball, b: Ball): number {
  if (a.radius === 0 && b.radius === 0) return 0;
  if (operation === "+" || operation === "-") return above(a.radius + b.radius);
  const [first, second] = [a, b].map(({ centre, radius }) =>
    centre.top === 0n && radius === 0 ? 0 : above(Math.abs(toNumber(centre)) + radius),
  );
  if (operation !== "*") return Infinity;
  return first === 0 || second === 0 ? 0 : above(first * b.radius + second * a.radius);
}

/** Undefined where the result may have no value. */
export function operated(operation: Operation, a: Ball, b: Ball = a): Ball | undefined {
  const [centre, radius] = [exactly(operation, a.centre, b.centre), spreadOf(operation, a, b)];
  const plain = (OPERATIONS[operation] as (first: number, second: number) => number)(a.plain, b.plain);
  if (centre && radius < Infinity) return { centre, radius, plain };
  const [first, second] = [a, b].map(intervalOf);
  const isWholePower = operation === "^" && second[0] === second[1];
  const formula = applied(operation, { variable: 0 }, isWholePower ? second[0] : { variable: 1 });
  return around(enclose(tapeOf([formula], 2), [first[0], second[0]], [first[1], second[1]]).values[0], plain);
}

/** The floating-point value, with which a stored certificate's terms were found, unless it has lost digits. */
export function numberOf({ centre, plain }: Ball): number {
  const value = toNumber(centre);
  return Math.abs(plain - value) <= TOLERANCE.cancelled * Math.abs(value) ? plain : value;
}

/** A formula's value where all its variables are zero. */
export function ballAtZero(formula: Formula): Ball | undefined {
  if ("variable" in formula) return ballAtZero({ number: 0 });
  if ("number" in formula) {
    const [centre, plain] = [fractionIn(formula), formula.number];
    return centre ? { centre, radius: 0, plain } : around([plain, plain], plain);
  }
  const [a, b = a] = formula.operands.map((operand) => ballAtZero(operand) ?? null);
  return a && b ? operated(formula.operation, a, b) : undefined;
}

/** A constant formula's value, unless rounding leaves it in doubt by more than a share of itself. */
export function accurateValue(formula: Formula, share: number): number | undefined {
  const ball = ballAtZero(formula);
  const value = ball ? numberOf(ball) : NaN;
  return ball && ball.radius <= share * Math.abs(value) && Number.isFinite(value) ? value : undefined;
}

/** Whether a formula is zero at the origin: exactly, or to the rounding of the constants that are no fractions. */
export function vanishesAtOrigin(formula: Formula): boolean {
  const ball = ballAtZero(formula);
  return !!ball && (ball.centre.top === 0n || Math.abs(toNumber(ball.centre)) < ball.radius);
}
