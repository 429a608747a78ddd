// The evaluator of an online law: the problem's own QP, solved at each state.
import { range } from "@polylaw/numerics";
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
  plus,
  product,
  put,
  set,
  table,
  when,
} from "../evaluator/build.js";
import type { Evaluator, Expression, Statement, Store } from "../evaluator/description.js";
import { BEST, FOUND, HEIGHT, ROW, Routine, rowTimes, type Setting } from "../evaluator/parts.js";
import { domainTest } from "../evaluator/sets.js";
import { BOUND, I, ITERATION, K, SIDE, Solver, SQUARE, SUM } from "../evaluator/solver.js";
import type { OnlineLaw } from "./law.js";
import { onlineTables } from "./tables.js";

/**
 * A row that is broken by less than `violation`, as a share of |v| and of its bound, holds. `pull` multiplies the law's
 * own. Most states with no solution are outside only by rounding, so the first pull is the share `gentle` of the second.
 */
const LIMITS: Record<"f64" | "f32", Record<"violation" | "pull" | "gentle", number>> = {
  f64: { violation: 1e-14, pull: 1, gentle: 1e-4 },
  f32: { violation: 1e-6, pull: 1e4, gentle: 0.02 },
};
const TRIES = 3;
const TRY = local("attempt", "index");
const [SCALE, PULL] = ["scale", "pull"].map((name) => local(name, "real"));

class Rows {
  readonly results: Store;
  readonly limits: typeof LIMITS.f64;
  private readonly solver: Solver;
  private readonly point: readonly Expression[];
  private readonly tables: Record<"pool" | "starts" | "lengths" | "records", Store>;
  private readonly entries: number;

  constructor(law: OnlineLaw, solver: Solver, point: readonly Expression[], { precision, huge }: Arithmetic) {
    this.limits = precision === "f64" ? LIMITS.f64 : LIMITS.f32;
    const { pool, starts, lengths, records } = onlineTables(law);
    [this.solver, this.point] = [solver, point];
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
    this.results = buffer("results", law.C.length);
  }

  /** Works out the inputs, and makes the most broken row the entering one. BEST is its excess, and FOUND is -1 if none is. */
  choose(): Statement[] {
    const { solver, results, point } = this;
    const { v, turns } = solver;
    const { pool, starts, lengths, records } = this.tables;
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
      ...solver.eachVariable(1, [set(SQUARE, plus(SQUARE, product(load(v, K), load(v, K))))]),
      set(BEST, 0),
      set(FOUND, -1),
      ...forEach(I, [0, starts.length], turns * starts.length, [
        set(SUM, 0),
        ...forEach(K, [0, load(lengths, I)], turns * this.entries, [
          set(SUM, plus(SUM, product(load(pool, plus(load(starts, I), K)), load(v, K)))),
        ]),
        set(ROW, product(I, point.length + 3)),
        set(HEIGHT, plus(product(SUM, field(0)), rowTimes(records, point, 1))),
        when(less(I, results.length), [put(results, I, plus(HEIGHT, greatest))], compare),
      ]),
    ];
  }

  entering(): Statement[] {
    const { pool, starts, lengths } = this.tables;
    return [when(less(K, load(lengths, FOUND)), [set(SUM, product(SCALE, load(pool, plus(load(starts, FOUND), K))))])];
  }
}

/** It returns the iterations taken. `plan` is left holding v. */
export function describeOnline(law: OnlineLaw, setting: Setting): Evaluator & { plan: Store } {
  const routine = new Routine(setting);
  const { state, u, numbers } = routine;
  const point = state.map((_, j) => local(`t${j}`, "real"));
  const solver = new Solver(law.C[0].length, law.iterations, numbers);
  const rows = new Rows(law, solver, point, numbers);
  const pull = law.pull * rows.limits.pull;
  const steps = [
    ...(setting.domainCheck ? domainTest([law.domain], routine) : routine.rangeCheck()),
    ...point.map((t, j) => set(t, state[j])),
    set(ITERATION, 0),
    set(PULL, pull * rows.limits.gentle),
    ...forEach(TRY, [0, TRIES], TRIES, [
      ...solver.solve(rows.choose(), rows.entering(), TRIES),
      when(less(FOUND, 0), [leaveLoop]),
      ...point.map((t, j) => set(t, plus(t, product(minus(law.inside[j], t), PULL)))),
      set(PULL, pull),
    ]),
    when(and(less(FOUND, 0), atMost(SQUARE, numbers.huge)), [], [finish(-1)]),
    ...range(u.length).map((i) => put(u, i, load(rows.results, i))),
  ];
  return { ...routine.around(steps, ITERATION), plan: solver.v };
}
