// The active rows a_j, made orthogonal by Gram and Schmidt: q_j is the sum over i <= j of W_ji a_i, with W_jj = 1. Only
// the triangle W and each 1 / |q_j|^2 are kept. With those on the diagonal of P, W'PW is the inverse of the rows' Gram matrix.
import { range } from "@polylaw/numerics";
import {
  atMost,
  buffer,
  forEach,
  load,
  local,
  minus,
  negate,
  plus,
  product,
  put,
  quotient,
  set,
  table,
} from "./build.js";
import type { Expression, Local, Statement, Store } from "./description.js";
import { HEIGHT } from "./parts.js";
import { type Unrolled, ZERO } from "./unrolled.js";

export const [I, J, COUNT] = ["i", "j", "count"].map((name) => local(name, "index"));
export const [SUM, SIDE, BOUND, SQUARE] = ["sum", "side", "bound", "square"].map((name) => local(name, "real"));
const [FROM, TO] = ["from", "to"].map((name) => local(name, "index"));

/** Gives the store to use in place of a new one, so that two routines can share it. */
export type Adopt = (store: Store) => Store;

/** It has COUNT rows. In each method, `visits` is the most times that one evaluation reaches the statements. */
export class Factor {
  /** Padded, as `result` is. The entries from COUNT on must be finite. */
  readonly given: Store;
  readonly result: Store;
  private readonly W: Store;
  private readonly inverses: Store;
  private readonly starts: Store;

  constructor(
    private readonly size: number,
    private readonly vectors: Unrolled,
    adopt: Adopt,
  ) {
    const starts = [0];
    for (const j of range(size)) starts.push(starts[j] + vectors.padded(j + 1));
    this.starts = adopt(table("factorStarts", "index", starts));
    this.W = adopt(buffer("factor", starts[size]));
    this.inverses = adopt(buffer("inverses", size));
    [this.given, this.result] = ["products", "changes"].map((name) => adopt(buffer(name, vectors.padded(size))));
  }

  private startOf(row: Expression): Expression {
    return this.vectors.isWhole ? product(row, this.size) : load(this.starts, row);
  }

  private lengthOf(row: Expression): Expression {
    return minus(this.startOf(plus(row, 1)), FROM);
  }

  /** result = -W'PW given, and `lowered` falls by given'W'PW given. `length` is at least COUNT, and padded. */
  apply(length: Expression, visits: number, lowered?: Local): Statement[] {
    const { vectors, W, given, result } = this;
    const [row, extent] = [
      { store: W, start: FROM },
      { length: TO, turns: visits * W.length },
    ];
    return [
      ...vectors.clear([result], { length, turns: visits * result.length }),
      ...forEach(J, [0, COUNT], visits * this.size, [
        set(FROM, this.startOf(J)),
        ...(vectors.isWhole ? [] : [set(TO, this.lengthOf(J))]),
        ...vectors.dot(HEIGHT, row, given, extent),
        set(SUM, negate(product(HEIGHT, load(this.inverses, J)))),
        ...(lowered ? [set(lowered, plus(lowered, product(SUM, HEIGHT)))] : []),
        ...vectors.addScaled(result, SUM, row, extent),
      ]),
    ];
  }

  /** Adds the row whose weights are these, and 1 for itself, and whose |q|^2 is SQUARE. */
  append(weights: Store, visits: number): Statement[] {
    const extent = { length: this.lengthOf(COUNT), turns: visits * weights.length };
    return [
      put(this.inverses, COUNT, quotient(1, SQUARE)),
      put(weights, COUNT, 1),
      set(FROM, this.startOf(COUNT)),
      ...this.vectors.copy({ store: this.W, start: FROM }, weights, extent),
      set(COUNT, plus(COUNT, 1)),
    ];
  }

  /**
   * Takes a row out of each later one, by a rotation that is not normalised. `result` carries the combination that is
   * orthogonal to the rows done so far, and SQUARE one over its squared length. `moveUp` follows row J + 1's move to J.
   */
  remove(leaving: Local, moveUp: Statement, visits: number): Statement[] {
    const { size, W, inverses, result } = this;
    const next = plus(J, 1);
    return [
      set(COUNT, minus(COUNT, 1)),
      set(SQUARE, load(inverses, leaving)),
      set(FROM, this.startOf(leaving)),
      ...forEach(I, [0, leaving], visits * size, [put(result, I, load(W, plus(FROM, I)))]),
      ...forEach(J, [leaving, COUNT], visits * size, [
        set(TO, FROM),
        set(FROM, this.startOf(next)),
        set(SUM, load(W, plus(FROM, leaving))),
        set(BOUND, plus(SQUARE, product(product(SUM, SUM), load(inverses, next)))),
        set(SIDE, quotient(load(inverses, next), BOUND)),
        put(inverses, J, product(SIDE, SQUARE)),
        set(SIDE, product(SIDE, SUM)),
        set(SQUARE, BOUND),
        put(result, J, ZERO),
        ...forEach(I, [0, next], (visits * size * (size - 1)) / 2, [
          set(HEIGHT, minus(load(W, plus(plus(FROM, I), atMost(leaving, I))), product(SUM, load(result, I)))),
          put(W, plus(TO, I), HEIGHT),
          put(result, I, plus(load(result, I), product(SIDE, HEIGHT))),
        ]),
        moveUp,
      ]),
    ];
  }
}
