// The polytope under study, in a frame's coordinates. A point is [t, 1], and a row holds where row . point <= 0.
import {
  type Extent,
  MAX_POLYTOPE_DIMENSION,
  type PackedRegions,
  PolytopeStack,
  type Sign,
  type Table,
  toTable,
} from "@polylaw/kernels";
import { identity, LimitError, type Matrix, range, scaled, type Vector, type Watch } from "@polylaw/numerics";
import type { Form } from "../form.js";

/** The most simplices for one inequality on one polytope. */
const maxSimplices = (dimension: number): number => Math.min(2_000_000, 2000 * 4 ** dimension);
const EXCUSE_WEIGHTS = [0, 0.1, 0.02, 3e-3, 3e-4];
const WORK_BETWEEN_CHECKS = 100_000;
/** What a call into the kernel counts for, besides the kernel's own work. */
const WORK_OF_CALL = 300;
export const WORK_OF_SET = 30;

/** Rows or a map, kept also in the shape that the kernel takes. */
export interface Packed {
  readonly rows: Matrix;
  readonly table: Table;
}

export const pack = (rows: Matrix, columns: number = rows[0].length): Packed => ({
  rows,
  table: toTable(rows, columns),
});

/** Counts work in a way that is the same on every machine, and stops it at a limit. */
export class Effort {
  readonly watch: Watch;
  private limit: number;
  private spent = 0;

  constructor(watch: Watch, limit = Infinity) {
    this.watch = watch;
    this.limit = limit;
  }

  /** The share of the limit that has been used. */
  get used(): number {
    return this.spent / this.limit;
  }

  /** What may still be spent. */
  get left(): number {
    return this.limit - this.spent;
  }

  /** Starts the count again, under a new limit, and gives what it had come to. */
  renew(limit: number): number {
    const { spent } = this;
    [this.spent, this.limit] = [0, limit];
    return spent;
  }

  spend(work: number): void {
    this.watch.check();
    this.spent += work;
    if (this.used > 1) throw new LimitError("size", "the search stopped at its limit of work");
  }
}

/** A point at which an inequality fails, or could not be decided. */
export interface Failure {
  readonly point: Vector;
  readonly isCertain: boolean;
}

export class Space {
  /** The map that changes nothing. */
  readonly whole: Packed;
  private readonly stack: PolytopeStack;
  private effort: Effort;
  private readonly scratch: Float64Array;
  private depth = 0;
  private charged = 0;
  private spent = 0;

  /** It starts as a simplex around the box of that radius. */
  constructor(dimension: number, effort: Effort, radius = 2) {
    if (dimension > MAX_POLYTOPE_DIMENSION)
      throw new LimitError(
        "size",
        `${dimension} dimensions are past the limit of ${MAX_POLYTOPE_DIMENSION} for polytopes`,
      );
    this.whole = pack(identity(dimension + 1));
    this.stack = new PolytopeStack(dimension, radius);
    this.effort = effort;
    this.scratch = new Float64Array(2 * (dimension + 1) ** 2);
  }

  /** Counts work that was done outside the kernel. */
  charge(work: number): void {
    this.charged += work;
    const total = this.work;
    if (total - this.spent < WORK_BETWEEN_CHECKS) return;
    const due = total - this.spent;
    this.spent = total;
    this.effort.spend(due);
  }

  /** All the work so far, which is the same on every machine. */
  get work(): number {
    return this.stack.work + this.charged;
  }

  /** Does some work at another's expense. The polytope and its own account are left as they were, even after an error. */
  apart<Result>(effort: Effort, work: () => Result): Result {
    const [own, depth, owed] = [this.effort, this.depth, this.work - this.spent];
    this.effort = effort;
    this.spent += owed;
    try {
      return work();
    } finally {
      while (this.depth > depth) this.widen();
      this.effort = own;
      this.spent = this.work - owed;
    }
  }

  /** Narrows the polytope, for good, to where the rows hold at the image, up to a slack. False if nothing would be left. */
  narrow(rows: Packed, map: Packed, slack: number): boolean {
    this.charge(WORK_OF_CALL);
    const isLeft = this.stack.push(rows.table, map.table, slack);
    if (isLeft) this.depth++;
    return isLeft;
  }

  /** Undoes the last narrowing. */
  widen(): void {
    this.stack.pop();
    this.depth--;
  }

  /** Undoes them all, after work that was cut short. */
  reset(): void {
    while (this.depth > 0) this.widen();
  }

  /** Does some work on such a part, unless it is empty. */
  within<Result>(rows: Packed, map: Packed, slack: number, work: () => Result): Result | undefined {
    if (!this.narrow(rows, map, slack)) return undefined;
    const result = work();
    this.widen();
    return result;
  }

  /** The rows that the image breaks somewhere by more than the slack. */
  broken(rows: Packed, map: Packed, slack: number): Matrix {
    return Array.from(this.stack.broken(rows.table, map.table, slack), (i) => rows.rows[i]);
  }

  /** Of some sets, those that `narrow` would not turn down at a glance. */
  meeting(sets: PackedRegions, among: readonly number[], map: Packed, slack: number): Int32Array {
    this.charge(WORK_OF_CALL + WORK_OF_SET * among.length);
    return this.stack.meeting(sets, among, map.table, slack);
  }

  extent(map: Packed = this.whole): Extent {
    return this.stack.extent(map.table);
  }

  vertices(): Matrix {
    const vertices = this.stack.vertices();
    this.charge((WORK_OF_CALL * vertices.length) / 2);
    return vertices;
  }

  private sign(forms: readonly Form[], simplices: number): { sign: Sign; witness: Vector } {
    const { order } = forms[0];
    const table = {
      rows: forms.length * order,
      columns: order,
      data: this.scratch.subarray(0, forms.length * order ** 2),
    };
    for (const [k, each] of forms.entries()) each.writeGuarded(table.data, k * order ** 2);
    const found = this.stack.sign(
      table,
      forms.every(({ isAffine }) => isAffine),
      simplices,
    );
    this.charge(3 * WORK_OF_CALL);
    return found;
  }

  /**
   * The kernel splits one form where it bulges, and two along their longest edge, which is slow where they differ greatly
   * in scale. So if a short try at two does not decide, some fixed sums of them are tried, each as one form.
   */
  private signOfEither(form: Form, excuse: Form, simplices: number): { sign: Sign; witness: Vector } {
    const found = this.sign([form, excuse], Math.ceil(simplices / 50));
    if (found.sign !== "undecided") return found;
    const sums = [excuse, ...EXCUSE_WEIGHTS.map((weight) => form.minus(excuse, -weight))];
    const passes = sums.some((sum) => this.sign([sum], simplices >> 2).sign === "negative");
    return passes ? { ...found, sign: "negative" } : this.sign([form, excuse], simplices);
  }

  /** Nothing, if at every point the form or one of its excuses is negative. */
  refute(form: Form, excuses: readonly Form[] = []): Failure | undefined {
    const simplices = maxSimplices(form.order - 1);
    let point: Vector = [];
    for (const excuse of excuses.length > 0 ? excuses : [undefined]) {
      const { sign, witness } = excuse ? this.signOfEither(form, excuse, simplices) : this.sign([form], simplices);
      if (sign === "negative") return undefined;
      point = witness;
      if (sign === "not-negative" && [form, ...excuses].every((each) => each.at(witness) >= 0))
        return { point, isCertain: true };
    }
    return { point, isCertain: false };
  }
}

/** The faces of the box |t| <= 1, which every ray from the origin meets. */
export function boxFaces(dimension: number): Packed[] {
  const sides = range(dimension).flatMap((j) =>
    [1, -1].map((sign) => scaled(identity(dimension + 1)[j], sign).with(-1, -1)),
  );
  return sides.map((side) => pack([side, scaled(side, -1), ...sides]));
}
