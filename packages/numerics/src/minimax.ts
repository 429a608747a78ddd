import { maximizeEach, toTable } from "@polylaw/kernels";
import { NumericalError } from "./errors.js";
import { filled, type Matrix, norm, scaled, type Vector } from "./matrix.js";

export interface Minimax {
  readonly value: number;
  readonly point: Vector;
  /** The rows that hold the value up, and their weights, under which the slopes cancel. */
  readonly held: readonly number[];
  readonly weights: Vector;
}

/** The least, down to a floor, of the largest a z + b among rows [a, b] whose entries are of order one. */
export function minimax(rows: Matrix, variables: number, floor = -1): Minimax {
  const all = [...rows, [...filled(variables), floor]];
  const lengths = all.map((row) => norm(row.with(-1, 1)));
  const halfSpaces = all.map((row, i) => scaled([...row.with(-1, -1), -row[variables]], 1 / lengths[i]));
  const start = [...filled(variables), 1 + all.reduce((most, row) => Math.max(most, row[variables]), floor)];
  const down = toTable([[...filled(variables), -1]], variables + 1);
  const [{ outcome, point, held, multipliers }] = maximizeEach(toTable(halfSpaces, variables + 2), start, down);
  if (outcome !== "optimal") throw new NumericalError("a small LP did not end");
  const own = [...held.keys()].filter((k) => held[k] < rows.length);
  return {
    value: point[variables],
    point: point.slice(0, variables),
    held: own.map((k) => held[k]),
    weights: own.map((k) => multipliers[k] / lengths[held[k]]),
  };
}
