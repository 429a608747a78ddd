// Near its steady states the loop is linear. This bounds all of its future there.
import { combine, exact, identity, type Matrix, multiply, type Row, upperBound, zeros } from "../logic/ball.js";
import { extentOf } from "../logic/boxes.js";
import { inverseOf } from "../logic/guesses.js";
import { columns, minus, none, normOf, plus, total, weighted } from "../logic/matrices.js";
import { insist } from "../logic/prover.js";
import type { Rules } from "../logic/rules.js";
import type { Enclosure } from "./enclosure.js";

const MAX_SQUARINGS = 40;
/** The powers of the loop's matrix are followed until they are this small. */
const TAIL = 2 ** -30;

/** A ball about zero that holds each of some rows. */
const envelopeOf = (rows: Matrix): Row => ({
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
    const [solver, held] = [inverseOf(rules, minus(identity(states), columns(next, 0, states))), axes.slice(states)];
    const corrected = (S: Matrix): Matrix => plus(S, multiply(solver, multiply(minus(next, axes), [...S, ...held])));
    this.rest = [...corrected(corrected(none(next)).map(({ mid }) => exact(mid))), ...held];
    this.margins = multiply(rows, this.rest);
    this.deviation = multiply(T, minus(axes, this.rest));
  }

  /** Whether each of the runs keeps to the rows for ever, if it follows the linear loop. */
  holds({ cell: { box }, map }: Enclosure): boolean {
    const sizes = multiply(this.deviation, map).map((row) => extentOf(row, box));
    return this.margins.every((row, i) => upperBound(combine(row, map), box) < -weighted(this.gains[i], sizes));
  }
}
