// Near its steady states the loop is linear. This bounds all of its future there.
import {
  combine,
  difference,
  exact,
  identity,
  type Matrix,
  multiply,
  negated,
  upperBound,
  zeros,
} from "../logic/ball.js";
import { insist } from "../logic/prover.js";
import type { Rules } from "../logic/rules.js";
import { inverseOf, normOf } from "./advice.js";
import { type Enclosure, total, weighted } from "./enclosure.js";

const MAX_SQUARINGS = 40;
/** The powers of the loop's matrix are followed until they are this small. */
const TAIL = 2 ** -30;

const columns = (M: Matrix, from: number, to?: number): Matrix =>
  M.map(({ mid, radius }) => ({ mid: mid.slice(from, to), radius: radius.slice(from, to) }));

/** A ball about zero that holds each of some rows. */
const envelopeOf = (rows: Matrix): Matrix[0] => ({
  mid: zeros(rows[0].mid.length),
  radius: rows[0].mid.map((_, j) => rows.reduce((most, own) => Math.max(most, total([own.mid[j], own.radius[j]])), 0)),
});

export class LocalLoop {
  /** [s, c, 1] at rest under c, over [s, c, 1]. */
  readonly rest: Matrix;
  /** Each row at rest. */
  readonly margins: Matrix;
  /** y = T (s - its value at rest). */
  private readonly deviation: Matrix;
  /** At every later step, a row is within the sum of these times |y| of its value at rest. */
  private readonly gains: readonly (readonly number[])[];

  /** `next` and `rows` are over [s, c, 1]. The first 2^`doublings` steps are followed one by one. */
  constructor(rules: Rules, next: Matrix, rows: Matrix, T: Matrix, doublings: number) {
    const [states, axes, inverse] = [next.length, identity(next[0].mid.length), inverseOf(rules, T)];
    let power: Matrix = multiply(T, multiply(columns(next, 0, states), inverse));
    let responses: Matrix[] = multiply(columns(rows, 0, states), inverse).map((row) => [row]);
    for (let k = 0; !(normOf(power) <= TAIL); k++) {
      insist(k < MAX_SQUARINGS, "the loop is not stable near its steady states");
      responses = responses
        .map((own) => (k < doublings ? own : [envelopeOf(own)]))
        .map((own) => [...own, ...multiply(own, power)]);
      power = multiply(power, power);
    }
    this.gains = responses
      .map(envelopeOf)
      .map((row) => row.radius.map((gain) => weighted([gain, normOf([row])], [1, TAIL])));
    // Whatever S is, the rest state is S + (I - A)^-1 (next(S) - S). From a good S, little of that is rounding.
    const solver = inverseOf(
      rules,
      columns(next, 0, states).map((row, i) => difference(identity(states)[i], row)),
    );
    const corrected = (S: Matrix): Matrix => {
      const residual = multiply(
        next.map((row, i) => difference(row, axes[i])),
        [...S, ...axes.slice(states)],
      );
      return multiply(solver, residual).map((row, i) => difference(S[i], row, -1));
    };
    const guess = corrected(next.map(() => exact(zeros(axes.length)))).map(({ mid }) => exact(mid));
    this.rest = [...corrected(guess), ...axes.slice(states)];
    this.margins = multiply(rows, this.rest);
    this.deviation = multiply(
      T,
      next.map((_, j) => difference(axes[j], this.rest[j])),
    );
  }

  /** Whether each of the runs keeps to the rows for ever, if it follows the linear loop. */
  holds({ cell: { box }, map }: Enclosure): boolean {
    const sizes = multiply(this.deviation, map).map((row) =>
      Math.max(upperBound(row, box), upperBound(negated(row), box)),
    );
    return this.margins.every((row, i) => upperBound(combine(row, map), box) < -weighted(this.gains[i], sizes));
  }
}
