// Formulas as a straight program: bounded on boxes by interval arithmetic, and run from many points.
import { type Machine, type Poll, withMachine } from "./machine.js";

/** In the kernel's order. The second operand of "^n" is the exponent itself, from two up. */
export const TAPE_OPERATIONS = [
  "+",
  "-",
  "*",
  "/",
  "^n",
  "^",
  "min",
  "max",
  "abs",
  "sign",
  "sqrt",
  "exp",
  "log",
  "sin",
  "cos",
  "tan",
  "asin",
  "acos",
  "atan",
  "sinh",
  "cosh",
  "tanh",
] as const;

/** Its slots hold the inputs, the constants, and then each instruction's result. */
export interface Tape {
  readonly inputs: number;
  readonly outputs: number;
  readonly constants: readonly (readonly [low: number, nearest: number, high: number])[];
  /** An operation and two slots for each instruction. */
  readonly code: readonly number[];
  /** The outputs need only this many instructions. */
  readonly valueLength: number;
  /** The slots of the outputs, and then of each one's slope by each input. */
  readonly results: readonly number[];
}

export function writeTape(machine: Machine, { inputs, outputs, constants, code, valueLength, results }: Tape): number {
  const [first, length] = [inputs + constants.length, code.length / 3];
  const [points, intervals] = [0, 1].map(() => new Float64Array(2 * (first + length)));
  constants.forEach(([low, nearest, high], k) => {
    points.set([nearest, nearest], 2 * (inputs + k));
    intervals.set([low, high], 2 * (inputs + k));
  });
  const slots = [machine.writeIntegers(results), machine.writeVector(points), machine.writeVector(intervals)];
  return machine.call("createTape", machine.writeIntegers(code), first, valueLength, length, inputs, outputs, ...slots);
}

/** A box is the low and the high end of each input. Gives those of each result, or NaN where it may not be defined. */
export function encloseBoxes(tape: Tape, boxes: ArrayLike<number>): Float64Array {
  const count = boxes.length / (2 * tape.inputs);
  const length = 2 * count * tape.results.length;
  return withMachine((machine) => {
    const enclosures = machine.newTable(1, length);
    machine.call("encloseBoxes", writeTape(machine, tape), machine.writeVector(boxes), count, enclosures);
    return machine.readVector(enclosures, length);
  });
}

/** Matrices are flat. Each wall is a row whose product with a state is at most one. */
export interface RunCost extends Record<"P" | "Q" | "walls", ArrayLike<number>> {
  readonly radius: number;
  readonly steps: number;
}

/** The root of the sum of x'Qx along a map's run from each point, which ends in x'Px; or infinity, if it does not end. */
export function sumRuns(
  tape: Tape,
  points: Float64Array,
  { P, Q, walls, radius, steps }: RunCost,
  poll?: Poll,
): Float64Array {
  const count = points.length / tape.inputs;
  return withMachine((machine) => {
    const [sums, ...given] = [new Float64Array(count), points, P, Q, walls].map((own) => machine.writeVector(own));
    machine.call(
      "sumRuns",
      writeTape(machine, tape),
      given[0],
      count,
      ...given.slice(1),
      walls.length / tape.inputs,
      radius,
      steps,
      sums,
    );
    return machine.readVector(sums, count);
  }, poll);
}

/** For a differential equation's run from each [time, state], its largest size and its last, neither above `far`. */
export function followRuns(
  tape: Tape,
  points: Float64Array,
  { end, step, far }: Record<"end" | "step" | "far", number>,
  poll?: Poll,
): Float64Array {
  const count = points.length / tape.inputs;
  return withMachine((machine) => {
    const sizes = machine.newTable(1, 2 * count);
    machine.call("followRuns", writeTape(machine, tape), machine.writeVector(points), count, end, step, far, sizes);
    return machine.readVector(sizes, 2 * count);
  }, poll);
}
