// The rows of an online program, as the solver's routine searches them.
import type { Arithmetic } from "../evaluator/arithmetic.js";
import {
  atMost,
  buffer,
  forEach,
  less,
  load,
  local,
  minus,
  negate,
  plus,
  product,
  put,
  set,
  table,
  when,
} from "../evaluator/build.js";
import type { Expression, Local, Statement, Store } from "../evaluator/description.js";
import { type Adopt, BOUND, COUNT, I, J, SIDE, SQUARE, SUM } from "../evaluator/factor.js";
import { BEST, FOUND, HEIGHT, ROW, rowTimes } from "../evaluator/parts.js";
import { type ActiveSet, type Solver, USED } from "../evaluator/solver.js";
import { ZERO } from "../evaluator/unrolled.js";
import type { OnlineTables } from "./tables.js";

/** A row that is broken by less than this, as a share of |v| and of its bound, holds. */
const VIOLATION = { f64: 1e-14, f32: 1e-6 };
const [START, LENGTH] = ["start", "length"].map((name) => local(name, "index"));

export class Rows implements ActiveSet {
  readonly choose: Statement[];
  /** The constraints' rows, by slot. Those that are not active follow the others. */
  readonly order: Store;
  /** Of the record at ROW: the factor of its stored entries, and its bounds. */
  readonly scale: Expression;
  readonly greatest: Expression;
  readonly least: Expression;
  private readonly relax: readonly Statement[];
  private readonly tables: Record<"pool" | "starts" | "lengths" | "records", Store>;
  /** Each row's value at v = 0; and by slot, a row's factor with the sign of its side. */
  private readonly work: Record<"offsets" | "scales", Store>;

  /** `relax` may lower HEIGHT, the excess of row I over the bound that it breaks. */
  constructor(
    { pool, starts, lengths, records }: OnlineTables,
    private readonly inputs: number,
    private readonly solver: Solver,
    private readonly point: readonly Expression[],
    { precision, huge }: Arithmetic,
    { adopt = (store) => store, relax = [] }: { adopt?: Adopt; relax?: readonly Statement[] } = {},
  ) {
    this.relax = relax;
    const finite = records.flat().map((entry) => Math.min(Math.max(entry, -huge), huge));
    this.tables = {
      pool: adopt(table("pool", "real", pool)),
      starts: adopt(table("starts", "index", starts)),
      lengths: adopt(table("lengths", "index", lengths)),
      records: adopt(table("records", "real", finite)),
    };
    this.order = adopt({ name: "order", type: "index", length: starts.length - inputs, largest: starts.length });
    this.work = {
      offsets: adopt(buffer("offsets", starts.length)),
      scales: adopt(buffer("scales", solver.v.length + 1)),
    };
    const field = (k: number): Expression => load(this.tables.records, plus(ROW, k));
    [this.scale, this.greatest, this.least] = [0, point.length + 1, point.length + 2].map(field);
    const turns = lengths.slice(inputs).reduce((sum, length) => sum + length, 0);
    this.choose = this.mostBroken(precision === "f64" ? VIOLATION.f64 : VIOLATION.f32, solver.turns * turns);
  }

  swap(first: Expression, second: Expression): Statement[] {
    const swapped = (store: Store, spare: Local): Statement[] => [
      set(spare, load(store, first)),
      put(store, first, load(store, second)),
      put(store, second, spare),
    ];
    return [...swapped(this.order, I), ...swapped(this.work.scales, SUM)];
  }

  /** Whether the row in a slot, whose record is at ROW, is there for its upper bound. */
  isUpper(slot: Expression): Expression {
    return less(ZERO, product(load(this.work.scales, slot), this.scale));
  }

  /** Puts row I in a slot, for its upper bound or else its lower one. */
  place(slot: Expression, isUpper: Expression): Statement[] {
    const { scales } = this.work;
    return [
      put(this.order, slot, I),
      this.toRecord,
      when(isUpper, [put(scales, slot, this.scale)], [put(scales, slot, negate(this.scale))]),
    ];
  }

  excess(visits: number): Statement[] {
    const { length } = this.solver.v;
    return [
      ...this.inSlot(J).select,
      ...this.measure(visits * length ** 2),
      when(this.isUpper(J), [set(HEIGHT, minus(HEIGHT, this.greatest))], [set(HEIGHT, minus(this.least, HEIGHT))]),
      ...this.relax,
    ];
  }

  private get select(): Statement[] {
    const { starts, lengths } = this.tables;
    return [set(START, load(starts, I)), ...(this.solver.vectors.isWhole ? [] : [set(LENGTH, load(lengths, I))])];
  }

  get toRecord(): Statement {
    return set(ROW, product(I, this.point.length + 3));
  }

  /** `select` leaves the row's number in I. */
  inSlot(slot: Expression): Required<ReturnType<ActiveSet["inSlot"]>> {
    return {
      select: [set(I, load(this.order, slot)), ...this.select],
      row: { store: this.tables.pool, start: START },
      length: LENGTH,
      scale: load(this.work.scales, slot),
    };
  }

  arrange(): Statement[] {
    const { order } = this;
    return forEach(J, [0, order.length], order.length, [put(order, J, plus(J, this.inputs))]);
  }

  /** Works out each row's value at the point and v = 0. */
  locate(visits: number): Statement[] {
    const { offsets } = this.work;
    return forEach(I, [0, offsets.length], visits * offsets.length, [
      this.toRecord,
      put(offsets, I, rowTimes(this.tables.records, this.point, 1)),
    ]);
  }

  /** Leaves the value of the selected row in HEIGHT, and its record at ROW. Its loop has so many turns at most. */
  measure(turns: number): Statement[] {
    const { vectors, v } = this.solver;
    const offset = load(this.work.offsets, I);
    const dot = vectors.dot(SUM, { store: this.tables.pool, start: START }, v, { length: LENGTH, turns });
    const add = (base: Expression): Statement[] => [...dot, set(HEIGHT, plus(base, product(SUM, this.scale)))];
    // The entries of v that are still zero are left out.
    return vectors.isWhole
      ? [this.toRecord, set(HEIGHT, offset), when(USED, add(HEIGHT))]
      : [this.toRecord, when(less(USED, LENGTH), [set(LENGTH, USED)]), ...add(offset)];
  }

  /** It leaves |v|^2 in SQUARE. */
  private mostBroken(violation: number, turns: number): Statement[] {
    const { solver, order, greatest, least } = this;
    // SUM is the row's value, which is its bound wherever the tolerance matters.
    const isBroken = less(product(plus(SQUARE, product(SUM, SUM)), violation ** 2), product(HEIGHT, HEIGHT));
    const take = [
      set(BEST, HEIGHT),
      set(FOUND, J),
      set(SIDE, this.scale),
      when(less(ZERO, BOUND), [set(SIDE, negate(SIDE))]),
    ];
    return [
      ...solver.vectors.dot(SQUARE, solver.v, solver.v, solver.extent(USED)),
      set(BEST, ZERO),
      set(FOUND, -1),
      ...forEach(J, [COUNT, order.length], solver.turns * order.length, [
        ...this.inSlot(J).select,
        ...this.measure(turns),
        set(SUM, HEIGHT),
        set(BOUND, minus(least, SUM)),
        set(HEIGHT, minus(SUM, greatest)),
        when(less(HEIGHT, BOUND), [set(HEIGHT, BOUND)]),
        ...this.relax,
        when(less(BEST, HEIGHT), [when(isBroken, take)]),
      ]),
      when(atMost(0, FOUND), [
        set(I, load(order, FOUND)),
        put(order, FOUND, load(order, COUNT)),
        put(order, COUNT, I),
        put(this.work.scales, COUNT, SIDE),
      ]),
    ];
  }

  writeInputs(u: Store): Statement[] {
    return forEach(I, [0, this.inputs], this.inputs, [
      ...this.select,
      ...this.measure(this.inputs * this.solver.v.length),
      put(u, I, plus(HEIGHT, this.greatest)),
    ]);
  }
}
