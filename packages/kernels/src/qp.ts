import { withMachine } from "./machine.js";
import type { Table } from "./table.js";

const OUTCOMES = ["optimal", "infeasible", "stalled", "not-convex"] as const;
export type QpOutcome = (typeof OUTCOMES)[number];

/** Programs min z'Hz/2 + f'z subject to G z <= w, one for each row of `f` and `w`. */
export interface QpBatch {
  readonly H: Table;
  readonly G: Table;
  readonly f: Table;
  readonly w: Table;
}

export interface QpAnswers {
  readonly outcomes: QpOutcome[];
  readonly points: Table;
  /** One for each row of G. For an infeasible program, weights under which the rows contradict each other. */
  readonly multipliers: Table;
}

const toOutcomes = (codes: Int32Array): QpOutcome[] => {
  const outcomes = new Array<QpOutcome>(codes.length);
  for (let k = 0; k < codes.length; k++) outcomes[k] = OUTCOMES[codes[k]];
  return outcomes;
};

/** The dual active-set method. H must be positive definite. A strict one mends rows that are broken by little more than rounding. */
export function solveQps({ H, G, f, w }: QpBatch, isStrict = false): QpAnswers {
  const [variables, count] = [H.rows, f.rows];
  return withMachine((machine) => {
    const outputs = [machine.newIntegers(count), machine.newTable(count, variables), machine.newTable(count, G.rows)];
    const matrices = [machine.writeTable(H), machine.writeTable(G), variables, G.rows];
    machine.call(
      "solveQps",
      ...matrices,
      machine.writeTable(f),
      machine.writeTable(w),
      count,
      Number(isStrict),
      ...outputs,
    );
    return {
      outcomes: toOutcomes(machine.readIntegers(outputs[0], count)),
      points: machine.readTable(outputs[1], count, variables),
      multipliers: machine.readTable(outputs[2], count, G.rows),
    };
  });
}

/** The function x'Hx/2 + f'x, and simplices: `corners` rows of `vertices` each. */
export interface SimplexBatch {
  readonly H: Table;
  readonly f: ArrayLike<number>;
  readonly vertices: Table;
  readonly corners: number;
}

export interface SimplexMinima {
  /** "not-convex" where the simplex is flat, or H is not positive definite along it. */
  readonly outcomes: QpOutcome[];
  readonly points: Table;
  readonly values: Float64Array;
}

export function minimizeOnSimplices({ H, f, vertices, corners }: SimplexBatch): SimplexMinima {
  const [dimension, count] = [H.rows, vertices.rows / corners];
  return withMachine((machine) => {
    const outputs = [machine.newIntegers(count), machine.newTable(count, dimension), machine.newTable(1, count)];
    const cost = [machine.writeTable(H), machine.writeVector(f), dimension];
    machine.call("minimizeOnSimplices", ...cost, machine.writeTable(vertices), corners, count, ...outputs);
    return {
      outcomes: toOutcomes(machine.readIntegers(outputs[0], count)),
      points: machine.readTable(outputs[1], count, dimension),
      values: machine.readVector(outputs[2], count),
    };
  });
}
