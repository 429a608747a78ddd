// Compiles formulas and their derivatives to one straight program for the wasm kernel. What repeats is computed once.
import { encloseBoxes, TAPE_OPERATIONS, type Tape } from "@polylaw/kernels";
import { range, type Vector } from "@polylaw/numerics";
import { derivativeOf } from "./derivative.js";
import { type Applied, type Formula, wholeExponent } from "./formula.js";

export type Interval = readonly [low: number, high: number];

/** Constants' slots are numbered down from -1 until their count is known. */
class Compiler {
  readonly constants: Tape["constants"][number][] = [];
  readonly code: [operation: number, first: number, second: number][] = [];
  private readonly inputs: number;
  private readonly slots = new Map<Formula | string, number>();

  constructor(inputs: number) {
    this.inputs = inputs;
  }

  private once(key: Formula | string, make: () => number): number {
    if (!this.slots.has(key)) this.slots.set(key, make());
    return this.slots.get(key) as number;
  }

  /** Any number may have been rounded when it was read, unless it was written as a whole one. */
  private constant(value: number, written?: string): number {
    const doubt =
      Number.isSafeInteger(value) && !written ? 0 : Math.max(Number.EPSILON * Math.abs(value), Number.MIN_VALUE);
    return this.once(`${value} within ${doubt}`, () => -this.constants.push([value - doubt, value, value + doubt]));
  }

  private instruction(operation: (typeof TAPE_OPERATIONS)[number], first: number, second = first): number {
    return this.once(
      `${operation} ${first} ${second}`,
      () => this.inputs + this.code.push([TAPE_OPERATIONS.indexOf(operation), first, second]) - 1,
    );
  }

  private wholePower(base: number, exponent: number): number {
    if (exponent < 0) return this.instruction("/", this.constant(1), this.wholePower(base, -exponent));
    // A base that is not defined must still show.
    if (exponent === 0) return this.instruction("+", this.constant(1), this.instruction("*", this.constant(0), base));
    return exponent === 1 ? base : this.instruction("^n", base, exponent);
  }

  private result(formula: Applied): number {
    const { operation, operands } = formula;
    const [first, exponent] = [this.slotOf(operands[0]), wholeExponent(formula)];
    if (exponent !== undefined) return this.wholePower(first, exponent);
    const second = operands[1] ? this.slotOf(operands[1]) : first;
    return operation === "*" && first === second
      ? this.wholePower(first, 2)
      : this.instruction(operation, first, second);
  }

  slotOf(formula: Formula): number {
    if ("operands" in formula) return this.once(formula, () => this.result(formula));
    return "variable" in formula ? formula.variable : this.constant(formula.number, formula.written);
  }
}

export function tapeOf(formulas: readonly Formula[], inputs: number): Tape {
  const compiler = new Compiler(inputs);
  const values = formulas.map((formula) => compiler.slotOf(formula));
  const valueLength = compiler.code.length;
  const slopes = formulas.flatMap((formula) => range(inputs).map((j) => compiler.slotOf(derivativeOf(formula, j))));
  const { constants, code } = compiler;
  const placed = (slot: number): number =>
    slot < 0 ? inputs - slot - 1 : slot < inputs ? slot : slot + constants.length;
  return {
    inputs,
    outputs: formulas.length,
    constants,
    code: code.flatMap(([operation, first, second]) => [
      operation,
      placed(first),
      TAPE_OPERATIONS[operation] === "^n" ? second : placed(second),
    ]),
    valueLength,
    results: [...values, ...slopes].map(placed),
  };
}

/** A box as the kernel takes it. */
export const endsOf = ({ min, max }: Record<"min" | "max", Vector>): number[] => min.flatMap((low, j) => [low, max[j]]);

/** Bounds on each formula over a box, and on each one's slope by each variable. They are NaN where it may not be defined. */
export function enclose(tape: Tape, min: Vector, max: Vector): { values: Interval[]; slopes: Interval[][] } {
  const { inputs, outputs } = tape;
  const ends = encloseBoxes(tape, endsOf({ min, max }));
  const intervalAt = (k: number): Interval => [ends[2 * k], ends[2 * k + 1]];
  return {
    values: range(outputs).map(intervalAt),
    slopes: range(outputs).map((i) => range(inputs).map((j) => intervalAt(outputs + i * inputs + j))),
  };
}
