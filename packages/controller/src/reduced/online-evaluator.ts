// The dual active-set method of Goldfarb and Idnani on min |v|^2 / 2, with no square root. The active rows, and the one
// that is entering, are made orthogonal by Gram and Schmidt: row j = Q_j + the sum over i < j of R_ji Q_i.
import { range, TOLERANCE } from "@polylaw/numerics";
import type { Arithmetic } from "../evaluator/arithmetic.js";
import {
  and,
  atMost,
  buffer,
  finish,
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
  table,
  when,
} from "../evaluator/build.js";
import type { Evaluator, Expression, Statement, Store } from "../evaluator/description.js";
import { BEST, FOUND, HEIGHT, ROW, Routine, rowTimes, type Setting, turnAwayUnless } from "../evaluator/parts.js";
import { domainTest } from "../evaluator/sets.js";
import type { OnlineLaw } from "./laws.js";
import { onlineTables } from "./online-tables.js";

/**
 * A row that is broken by less than `violation`, as a share of |v| and of its bound, holds. A row that is within
 * `dependent` of the active ones' span depends on them. `pull` multiplies the law's own. Most states with no solution
 * are outside only by rounding, so the first pull is the share `gentle` of the second.
 */
const LIMITS: Record<"f64" | "f32", Record<"violation" | "dependent" | "pull" | "gentle", number>> = {
  f64: { violation: 1e-12, dependent: TOLERANCE.dependent, pull: 1, gentle: 1e-4 },
  f32: { violation: 1e-6, dependent: 2e-5, pull: 1e4, gentle: 0.02 },
};
const [I, J, K, PASS, COUNT, LEAVING, ITERATION, TRY] = [
  "i",
  "j",
  "k",
  "pass",
  "count",
  "leaving",
  "iteration",
  "attempt",
].map((name) => local(name, "index"));
const [SUM, SIDE, BOUND, SQUARE, STEP, SCALE] = ["sum", "side", "bound", "square", "step", "scale"].map((name) =>
  local(name, "real"),
);

const PULL = local("pull", "real");

class Solver {
  readonly v: Store;
  readonly results: Store;
  readonly limits: typeof LIMITS.f64;
  private readonly huge: number;
  private readonly size: number;
  private readonly turns: number;
  private readonly point: readonly Expression[];
  private readonly inputs: number;
  private readonly tables: Record<"pool" | "starts" | "lengths" | "records", Store>;
  private readonly entries: number;
  private readonly work: Record<"Q" | "R" | "squares" | "weights" | "multipliers", Store>;

  constructor(law: OnlineLaw, point: readonly Expression[], { precision, huge }: Arithmetic) {
    this.huge = huge;
    this.limits = precision === "f64" ? LIMITS.f64 : LIMITS.f32;
    const { pool, starts, lengths, records } = onlineTables(law);
    const size = law.C[0].length;
    [this.size, this.turns, this.point, this.inputs] = [size, law.iterations, point, law.C.length];
    this.entries = lengths.reduce((a, b) => a + b);
    this.tables = {
      pool: table("pool", "real", pool),
      starts: table("starts", "index", starts),
      lengths: table("lengths", "index", lengths),
      records: table(
        "records",
        "real",
        records.flat().map((entry) => Math.min(Math.max(entry, -huge), huge)),
      ),
    };
    this.v = buffer("v", size);
    this.results = buffer("results", this.inputs);
    this.work = {
      Q: buffer("basis", (size + 1) * size),
      R: buffer("triangle", (size + 1) * size),
      squares: buffer("squares", size + 1),
      weights: buffer("weights", size + 1),
      multipliers: buffer("multipliers", size + 1),
    };
  }

  private entry(row: Expression, column: Expression): Expression {
    return plus(product(row, this.size), column);
  }

  /** A loop of K over the variables, which is reached `visits` times in an iteration at most. */
  private eachVariable(visits: number, body: Statement[]): Statement[] {
    return forEach(K, [0, this.size], this.turns * visits * this.size, body);
  }

  /** Works out the inputs, and makes the most broken row the entering one. BEST is its excess, and FOUND is -1 if none is. */
  choose(): Statement[] {
    const { v, results, point, inputs, turns } = this;
    const { pool, starts, lengths, records } = this.tables;
    const { multipliers } = this.work;
    const field = (k: number): Expression => load(records, plus(ROW, k));
    const [greatest, least] = [field(point.length + 1), field(point.length + 2)];
    const compare = [
      set(SIDE, 1),
      set(BOUND, greatest),
      when(less(HEIGHT, least), [set(SIDE, -1), set(BOUND, least)]),
      set(HEIGHT, product(SIDE, minus(HEIGHT, BOUND))),
      set(BOUND, product(plus(SQUARE, product(BOUND, BOUND)), this.limits.violation ** 2)),
      when(and(less(BEST, HEIGHT), less(BOUND, product(HEIGHT, HEIGHT))), [
        set(BEST, HEIGHT),
        set(FOUND, I),
        set(SCALE, product(SIDE, field(0))),
      ]),
    ];
    return [
      set(SQUARE, 0),
      ...this.eachVariable(1, [set(SQUARE, plus(SQUARE, product(load(v, K), load(v, K))))]),
      set(BEST, 0),
      set(FOUND, -1),
      ...forEach(I, [0, starts.length], turns * starts.length, [
        set(SUM, 0),
        ...forEach(K, [0, load(lengths, I)], turns * this.entries, [
          set(SUM, plus(SUM, product(load(pool, plus(load(starts, I), K)), load(v, K)))),
        ]),
        set(ROW, product(I, point.length + 3)),
        set(HEIGHT, plus(product(SUM, field(0)), rowTimes(records, point, 1))),
        when(less(I, inputs), [put(results, I, plus(HEIGHT, greatest))], compare),
      ]),
      put(multipliers, COUNT, 0),
    ];
  }

  /** Makes the entering row orthogonal to the active ones. It is projected twice, which keeps it so. */
  orthogonalise(): Statement[] {
    const { size, turns } = this;
    const { pool, starts, lengths } = this.tables;
    const { Q, R, squares } = this.work;
    const [own, other, factor] = [this.entry(COUNT, K), this.entry(I, K), this.entry(COUNT, I)];
    return [
      ...this.eachVariable(1, [
        set(SUM, 0),
        put(R, own, SUM),
        when(less(K, load(lengths, FOUND)), [set(SUM, product(SCALE, load(pool, plus(load(starts, FOUND), K))))]),
        put(Q, own, SUM),
      ]),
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
      put(multipliers, J, load(multipliers, next)),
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
  measureStep(): Statement[] {
    const { size, turns } = this;
    const { R, squares, weights, multipliers } = this.work;
    return [
      set(SQUARE, load(squares, COUNT)),
      set(STEP, this.huge),
      when(
        and(less(this.limits.dependent ** 2, SQUARE), less(COUNT, size)),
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
        when(and(less(this.limits.dependent, SUM), less(load(multipliers, J), product(STEP, SUM))), [
          set(STEP, quotient(load(multipliers, J), SUM)),
          set(LEAVING, J),
        ]),
      ]),
    ];
  }

  takeStep(): Statement[] {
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
}

/** It returns the iterations taken. `plan` is left holding v. */
export function describeOnline(law: OnlineLaw, setting: Setting): Evaluator & { plan: Store } {
  const routine = new Routine(setting);
  const { state, u, numbers } = routine;
  const point = state.map((_, j) => local(`t${j}`, "real"));
  const solver = new Solver(law, point, numbers);
  const { v, results } = solver;
  const pull = law.pull * solver.limits.pull;
  const solve = repeatWhile(1, law.iterations, [
    turnAwayUnless(less(ITERATION, law.iterations)),
    set(ITERATION, plus(ITERATION, 1)),
    when(less(LEAVING, 0), [...solver.choose(), when(less(FOUND, 0), [leaveLoop]), ...solver.orthogonalise()]),
    ...solver.measureStep(),
    when(less(STEP, numbers.huge), solver.takeStep(), [leaveLoop]),
  ]);
  const steps = [
    ...(setting.domainCheck ? domainTest([law.domain], routine) : routine.guard()),
    ...point.map((t, j) => set(t, state[j])),
    set(ITERATION, 0),
    set(PULL, pull * solver.limits.gentle),
    ...forEach(TRY, [0, 3], 3, [
      ...forEach(K, [0, v.length], 3 * v.length, [put(v, K, 0)]),
      set(COUNT, 0),
      set(LEAVING, -1),
      solve,
      when(less(FOUND, 0), [leaveLoop]),
      ...point.map((t, j) => set(t, plus(t, product(minus(law.inside[j], t), PULL)))),
      set(PULL, pull),
    ]),
    when(and(less(FOUND, 0), atMost(SQUARE, numbers.huge)), [], [finish(-1)]),
    ...range(u.length).map((i) => put(u, i, load(results, i))),
  ];
  return { ...routine.around(steps, ITERATION), plan: v };
}
