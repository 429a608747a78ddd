// The dual active-set method of Goldfarb and Idnani on min |v|^2 / 2, with no square root. The active rows, and the one
// that is entering, are made orthogonal by Gram and Schmidt: row j = Q_j + the sum over i < j of R_ji Q_i.
import { TOLERANCE } from "@polylaw/numerics";
import type { Arithmetic } from "./arithmetic.js";
import {
  and,
  buffer,
  forEach,
  leaveLoop,
  less,
  load,
  local,
  minus,
  negate,
  plus,
  product,
  put,
  quotient,
  repeatWhile,
  set,
  when,
} from "./build.js";
import type { Expression, Local, Statement, Store } from "./description.js";
import { BEST, FOUND, HEIGHT, turnAwayUnless } from "./parts.js";

/** A row that is this near the active ones' span depends on them. */
const DEPENDENT = { f64: TOLERANCE.dependent, f32: 2e-5 };

export const [I, K, ITERATION] = ["i", "k", "iteration"].map((name) => local(name, "index"));
export const [SUM, SIDE, BOUND, SQUARE] = ["sum", "side", "bound", "square"].map((name) => local(name, "real"));
const [J, PASS, COUNT, LEAVING] = ["j", "pass", "count", "leaving"].map((name) => local(name, "index"));
const STEP = local("step", "real");

/** Gives the store to use in place of a new one, so that two routines can share it. */
export type Adopt = (store: Store) => Store;

export class Solver {
  readonly v: Store;
  /** The most iterations in one evaluation. */
  readonly turns: number;
  private readonly size: number;
  private readonly huge: number;
  private readonly dependent: number;
  private readonly work: Record<"Q" | "R" | "squares" | "weights" | "multipliers", Store>;
  /** A number that is kept with each active row, and the local that holds the entering row's. */
  private readonly tags: { readonly store: Store; readonly entering: Local } | undefined;

  constructor(
    size: number,
    turns: number,
    { precision, huge }: Arithmetic,
    { adopt = (store) => store, tag }: { adopt?: Adopt; tag?: Local } = {},
  ) {
    [this.size, this.turns, this.huge] = [size, turns, huge];
    this.dependent = precision === "f64" ? DEPENDENT.f64 : DEPENDENT.f32;
    const room = (name: string, length: number): Store => adopt(buffer(name, length));
    this.v = room("v", size);
    this.work = {
      Q: room("basis", (size + 1) * size),
      R: room("triangle", (size + 1) * size),
      squares: room("squares", size + 1),
      weights: room("weights", size + 1),
      multipliers: room("multipliers", size + 1),
    };
    this.tags = tag && { store: room("tags", size + 1), entering: tag };
  }

  private entry(row: Expression, column: Expression): Expression {
    return plus(product(row, this.size), column);
  }

  /** A loop of K over the variables, which is reached `visits` times in an iteration at most. */
  eachVariable(visits: number, body: Statement[]): Statement[] {
    return forEach(K, [0, this.size], this.turns * visits * this.size, body);
  }

  /** Makes the entering row orthogonal to the active ones. It is projected twice, which keeps it so. */
  private orthogonalise(entering: readonly Statement[]): Statement[] {
    const { size, turns } = this;
    const { Q, R, squares } = this.work;
    const [own, other, factor] = [this.entry(COUNT, K), this.entry(I, K), this.entry(COUNT, I)];
    return [
      ...this.eachVariable(1, [set(SUM, 0), put(R, own, SUM), ...entering, put(Q, own, SUM)]),
      ...forEach(PASS, [0, 2], 2 * turns, [
        ...forEach(I, [0, COUNT], 2 * turns * size, [
          set(SUM, 0),
          ...this.eachVariable(2 * size, [set(SUM, plus(SUM, product(load(Q, own), load(Q, other))))]),
          set(SUM, quotient(SUM, load(squares, I))),
          put(R, factor, plus(load(R, factor), SUM)),
          ...this.eachVariable(2 * size, [put(Q, own, minus(load(Q, own), product(SUM, load(Q, other))))]),
        ]),
      ]),
      set(SUM, 0),
      ...this.eachVariable(1, [set(SUM, plus(SUM, product(load(Q, own), load(Q, own))))]),
      put(squares, COUNT, SUM),
    ];
  }

  /** Swaps the leaving row with each later one in turn, by a rotation that is not normalised, and forgets it. */
  private drop(): Statement[] {
    const { size, turns } = this;
    const { Q, R, squares, multipliers } = this.work;
    const next = plus(J, 1);
    const pairs = (turns * size * (size + 1)) / 2;
    const [first, second] = [this.entry(J, K), this.entry(next, K)];
    const [left, right] = [this.entry(I, J), this.entry(I, next)];
    return forEach(J, [LEAVING, COUNT], turns * size, [
      set(SUM, load(R, this.entry(next, J))),
      set(SQUARE, plus(load(squares, next), product(product(SUM, SUM), load(squares, J)))),
      set(SIDE, quotient(product(SUM, load(squares, J)), SQUARE)),
      set(BOUND, quotient(load(squares, next), SQUARE)),
      put(squares, next, product(BOUND, load(squares, J))),
      put(squares, J, SQUARE),
      ...[multipliers, ...(this.tags ? [this.tags.store] : [])].map((store) => put(store, J, load(store, next))),
      ...this.eachVariable(size, [
        put(R, first, load(R, second)),
        set(HEIGHT, load(Q, second)),
        put(Q, second, minus(product(BOUND, load(Q, first)), product(SIDE, HEIGHT))),
        put(Q, first, plus(HEIGHT, product(SUM, load(Q, first)))),
      ]),
      ...forEach(I, [plus(J, 2), plus(COUNT, 1)], pairs, [
        set(HEIGHT, load(R, right)),
        put(R, right, minus(load(R, left), product(SUM, HEIGHT))),
        put(R, left, plus(HEIGHT, product(SIDE, load(R, right)))),
      ]),
    ]);
  }

  /** STEP is how far the entering multiplier can rise: until its row holds, or the multiplier of LEAVING is zero. */
  private measureStep(): Statement[] {
    const { size, turns } = this;
    const { R, squares, weights, multipliers } = this.work;
    return [
      set(SQUARE, load(squares, COUNT)),
      set(STEP, this.huge),
      when(
        and(less(this.dependent ** 2, SQUARE), less(COUNT, size)),
        [set(STEP, quotient(BEST, SQUARE))],
        [set(SQUARE, 0)],
      ),
      set(LEAVING, -1),
      put(weights, COUNT, -1),
      set(J, COUNT),
      repeatWhile(J, turns * size, [
        set(J, minus(J, 1)),
        set(SUM, 0),
        ...forEach(I, [plus(J, 1), plus(COUNT, 1)], (turns * size * (size + 1)) / 2, [
          set(SUM, minus(SUM, product(load(R, this.entry(I, J)), load(weights, I)))),
        ]),
        put(weights, J, SUM),
        when(and(less(this.dependent, SUM), less(load(multipliers, J), product(STEP, SUM))), [
          set(STEP, quotient(load(multipliers, J), SUM)),
          set(LEAVING, J),
        ]),
      ]),
    ];
  }

  private takeStep(): Statement[] {
    const { v, size, turns } = this;
    const { Q, weights, multipliers } = this.work;
    return [
      when(
        less(0, SQUARE),
        this.eachVariable(1, [put(v, K, minus(load(v, K), product(STEP, load(Q, this.entry(COUNT, K)))))]),
      ),
      set(BEST, minus(BEST, product(STEP, SQUARE))),
      ...forEach(J, [0, plus(COUNT, 1)], turns * (size + 1), [
        put(multipliers, J, plus(load(multipliers, J), product(negate(STEP), load(weights, J)))),
      ]),
      when(less(LEAVING, 0), [set(COUNT, plus(COUNT, 1))], [...this.drop(), set(COUNT, minus(COUNT, 1))]),
    ];
  }

  /**
   * Solves from v = 0, in a routine that counts ITERATION up from zero and returns -1 past the limit. `choose` leaves in
   * BEST the excess of a broken row, and FOUND at -1 if there is none. `entering` sets SUM to entry K of that row, which
   * is of order one. FOUND ends at -1 just if the program has a solution.
   */
  solve(choose: readonly Statement[], entering: readonly Statement[], visits: number): Statement[] {
    const { v, turns, huge, work, tags } = this;
    const enter = [
      put(work.multipliers, COUNT, 0),
      when(less(FOUND, 0), [leaveLoop]),
      ...(tags ? [put(tags.store, COUNT, tags.entering)] : []),
      ...this.orthogonalise(entering),
    ];
    return [
      ...forEach(K, [0, v.length], visits * v.length, [put(v, K, 0)]),
      set(COUNT, 0),
      set(LEAVING, -1),
      repeatWhile(1, turns, [
        turnAwayUnless(less(ITERATION, turns)),
        set(ITERATION, plus(ITERATION, 1)),
        when(less(LEAVING, 0), [...choose, ...enter]),
        ...this.measureStep(),
        when(less(STEP, huge), this.takeStep(), [leaveLoop]),
      ]),
    ];
  }

  /** Visits each active row, with its tag in the tags' local. In one evaluation, this is reached `visits` times at most. */
  eachActiveRow(visits: number, body: (multiplier: Expression) => Statement[]): Statement[] {
    const { size, tags, work } = this;
    return forEach(J, [0, COUNT], visits * size, [
      ...(tags ? [set(tags.entering, load(tags.store, J))] : []),
      ...body(load(work.multipliers, J)),
    ]);
  }

  /**
   * Where there is no solution, some rows add up, with positive weights, to 0 <= -BEST. This visits each of those, with
   * its weight in SUM and its tag in the tags' local.
   */
  eachConflictingRow(visits: number, body: readonly Statement[]): Statement[] {
    const { size, tags, work } = this;
    return forEach(J, [0, plus(COUNT, 1)], visits * (size + 1), [
      set(SUM, negate(load(work.weights, J))),
      ...(tags ? [set(tags.entering, load(tags.store, J))] : []),
      when(less(this.dependent, SUM), [...body]),
    ]);
  }
}
