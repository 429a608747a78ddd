// A set of runs at one step: [s, c, 1] = centre [t, 1] + e, for t in a cell, where (a . e)^2 <= a' shape a for every a.
import { exact, type Matrix, multiply, type Row, zeros } from "../logic/ball.js";
import { sizesOf } from "../logic/boxes.js";
import type { Cell } from "../logic/cell.js";
import { ROUNDING, total, UNDERFLOW, weighted } from "../logic/matrices.js";

const LEAST_SHARE = 2 ** -20;

type Entries = (i: number, j: number) => number;

const dot = (left: readonly number[], right: readonly number[]): number =>
  left.reduce((sum, entry, j) => sum + entry * right[j], 0);

export class Enclosure {
  /** At least each entry of |e|. */
  private readonly errors: readonly number[];
  /** The centre, with the errors as the radii of its constants. */
  readonly map: Matrix;

  /** The rows of `centre` have no radii. Only the entries of s have an error. */
  constructor(
    readonly cell: Cell,
    readonly centre: Matrix,
    private readonly shape: readonly (readonly number[])[] = [],
  ) {
    this.errors = shape.map((row, j) => Math.sqrt(row[j]) * (1 + ROUNDING));
    this.map = centre.map((row, j) => ({ ...row, radius: row.radius.with(-1, this.errors[j] ?? 0) }));
  }

  /** At least |row . e|. */
  spread({ mid, radius }: Row): number {
    const square = this.shape.reduce((sum, row, j) => sum + mid[j] * dot(row, mid), 0);
    const size = weighted(mid, this.errors);
    return (Math.sqrt(square + ROUNDING * size * size + UNDERFLOW) + weighted(radius, this.errors)) * (1 + ROUNDING);
  }

  /**
   * The runs from a part of the cell, once s has become next [s, c, 1], plus any multiple up to 1 in size of each push.
   * A sum of ellipsoids Q_k is within the sum of Q_k / a_k, for any shares a_k of one. `weights` only choose those.
   */
  image(cell: Cell, next: Matrix, pushes: Matrix, weights: readonly number[], held?: Matrix): Enclosure {
    const { shape, errors } = this;
    const [moved, sizes] = [multiply(next, this.centre), [...sizesOf(cell.box), 1]];
    const slips = moved.map(({ radius }, i) =>
      total([weighted(radius, sizes), weighted(next[i].radius, errors), ...pushes.map((own) => own.radius[i])]),
    );
    const half = next.map(({ mid }) => shape.map((row) => dot(row, mid)));
    const terms: Entries[] = [
      (i, j) => dot(half[i], next[j].mid),
      (i, j) => (i === j ? next.length * slips[i] ** 2 : 0),
    ];
    for (const { mid } of pushes) terms.push((i, j) => mid[i] * mid[j]);
    const traces = terms.map((term) => Math.sqrt(Math.abs(weights.reduce((sum, w, i) => sum + w * term(i, i), 0))));
    const shares = traces.map((trace) => trace + LEAST_SHARE * total(traces) + UNDERFLOW);
    const factors = shares.map((share) => total(shares) / share);
    const grown = next.map(() => zeros(next.length));
    for (const [i, { mid }] of next.entries()) {
      for (let j = 0; j <= i; j++)
        grown[i][j] = grown[j][i] = terms.reduce((sum, term, k) => sum + factors[k] * term(i, j), 0);
      const sizes = terms.map((term, k) => (k === 0 ? weighted(mid, errors) ** 2 : term(i, i)));
      grown[i][i] += next.length * ROUNDING * weighted(factors, sizes) + UNDERFLOW;
    }
    return new Enclosure(
      cell,
      [...moved.map(({ mid }) => exact(mid)), ...(held ?? this.centre.slice(next.length))],
      grown,
    );
  }
}
