// The rows of an online program, as the solver's routine searches them.
import type { Arithmetic } from "../evaluator/arithmetic.js";
import {
  and,
  buffer,
  forEach,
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
import type { Expression, Statement, Store } from "../evaluator/description.js";
import { BEST, FOUND, HEIGHT, ROW, rowTimes } from "../evaluator/parts.js";
import { type Adopt, BOUND, I, K, SIDE, type Solver, SQUARE, SUM } from "../evaluator/solver.js";
import type { OnlineTables } from "./tables.js";

/** A row that is broken by less than this, as a share of |v| and of its bound, holds. */
const VIOLATION = { f64: 1e-14, f32: 1e-6 };
const SCALE = local("scale", "real");

export class Rows {
  readonly results: Store;
  /** The inputs' rows come first among them. */
  readonly count: number;
  /** Of the record at ROW: the factor of its stored entries, and its bounds. */
  readonly scale: Expression;
  readonly greatest: Expression;
  readonly least: Expression;
  private readonly violation: number;
  private readonly solver: Solver;
  private readonly point: readonly Expression[];
  private readonly tables: Record<"pool" | "starts" | "lengths" | "records", Store>;
  private readonly entries: number;

  constructor(
    { pool, starts, lengths, records }: OnlineTables,
    inputs: number,
    solver: Solver,
    point: readonly Expression[],
    { precision, huge }: Arithmetic,
    adopt: Adopt = (store) => store,
  ) {
    this.violation = precision === "f64" ? VIOLATION.f64 : VIOLATION.f32;
    [this.solver, this.point] = [solver, point];
    this.entries = lengths.reduce((a, b) => a + b);
    const finite = records.flat().map((entry) => Math.min(Math.max(entry, -huge), huge));
    this.tables = {
      pool: adopt(table("pool", "real", pool)),
      starts: adopt(table("starts", "index", starts)),
      lengths: adopt(table("lengths", "index", lengths)),
      records: adopt(table("records", "real", finite)),
    };
    this.results = adopt(buffer("results", inputs));
    const field = (k: number): Expression => load(this.tables.records, plus(ROW, k));
    [this.scale, this.greatest, this.least] = [0, point.length + 1, point.length + 2].map(field);
    this.count = starts.length;
  }

  /** A loop of K over the stored entries of row I, which has this many turns in one evaluation at most. */
  eachEntry(turns: number, body: (entry: Expression) => Statement): Statement[] {
    const { pool, starts, lengths } = this.tables;
    return forEach(K, [0, load(lengths, I)], turns, [body(load(pool, plus(load(starts, I), K)))]);
  }

  /** Leaves the value of row I in HEIGHT, and its record at ROW. */
  measure(turns: number): Statement[] {
    const { solver, point, tables } = this;
    return [
      set(SUM, 0),
      ...this.eachEntry(turns, (entry) => set(SUM, plus(SUM, product(entry, load(solver.v, K))))),
      set(ROW, product(I, point.length + 3)),
      set(HEIGHT, plus(product(SUM, this.scale), rowTimes(tables.records, point, 1))),
    ];
  }

  /**
   * Works out the inputs, and makes the most broken row the entering one. BEST is its excess, and FOUND is -1 if none is.
   * `relax` may lower HEIGHT, the excess of row I on the SIDE that it is nearer to. `onChosen` follows each choice.
   */
  choose(relax: readonly Statement[] = [], onChosen: readonly Statement[] = []): Statement[] {
    const { solver, results, scale, greatest, least } = this;
    const { v, turns } = solver;
    const { starts } = this.tables;
    const compare = [
      set(SIDE, 1),
      set(BOUND, greatest),
      when(less(HEIGHT, least), [set(SIDE, -1), set(BOUND, least)]),
      set(HEIGHT, product(SIDE, minus(HEIGHT, BOUND))),
      ...relax,
      set(BOUND, product(plus(SQUARE, product(BOUND, BOUND)), this.violation ** 2)),
      when(and(less(BEST, HEIGHT), less(BOUND, product(HEIGHT, HEIGHT))), [
        set(BEST, HEIGHT),
        set(FOUND, I),
        set(SCALE, product(SIDE, scale)),
        ...onChosen,
      ]),
    ];
    return [
      set(SQUARE, 0),
      ...solver.eachVariable(1, [set(SQUARE, plus(SQUARE, product(load(v, K), load(v, K))))]),
      set(BEST, 0),
      set(FOUND, -1),
      ...forEach(I, [0, starts.length], turns * starts.length, [
        ...this.measure(turns * this.entries),
        when(less(I, results.length), [put(results, I, plus(HEIGHT, greatest))], compare),
      ]),
    ];
  }

  entering(): Statement[] {
    const { pool, starts, lengths } = this.tables;
    return [when(less(K, load(lengths, FOUND)), [set(SUM, product(SCALE, load(pool, plus(load(starts, FOUND), K))))])];
  }
}
