// The polytope under study, in normalised coordinates. A point is [t, 1], and a row holds where row . point <= 0.
import { type Extent, type Table, toTable } from "@polylaw/kernels";
import { identity, type Matrix, scaled } from "@polylaw/numerics";
import type { WorkLimit } from "./work-limit.js";

const WORK_BETWEEN_CHECKS = 100_000;
/** What a call into the kernel counts for, besides the kernel's own work. */
export const WORK_OF_CALL = 300;

/** Rows or a map, kept also in the shape that the kernel takes. */
export interface Packed {
  readonly rows: Matrix;
  readonly table: Table;
}

export const pack = (rows: Matrix, columns: number = rows[0].length): Packed => ({
  rows,
  table: toTable(rows, columns),
});

/** What a polytope can be asked, whether it is held as vertices or as rows. */
export abstract class Polytope {
  /** The map that changes nothing. */
  readonly whole: Packed;
  protected abstract readonly stack: { readonly work: number; pop(): void };
  private workLimit: WorkLimit;
  private depth = 0;
  private charged = 0;
  private spent = 0;

  constructor(dimension: number, workLimit: WorkLimit) {
    this.whole = pack(identity(dimension + 1));
    this.workLimit = workLimit;
  }

  protected abstract push(rows: Packed, map: Packed, slack: number): boolean;

  /** The rows that the image breaks somewhere by more than the slack. */
  abstract broken(rows: Packed, map: Packed, slack: number): Matrix;

  abstract extent(map?: Packed): Extent;

  /** Counts work that was done outside the kernel. */
  charge(work: number): void {
    this.charged += work;
    const total = this.work;
    if (total - this.spent < WORK_BETWEEN_CHECKS) return;
    const due = total - this.spent;
    this.spent = total;
    this.workLimit.spend(due);
  }

  /** All the work so far, which is the same on every machine. */
  get work(): number {
    return this.stack.work + this.charged;
  }

  /** Does some work at another's expense. The polytope and its own account are left as they were, even after an error. */
  apart<Result>(workLimit: WorkLimit, work: () => Result): Result {
    const [own, depth, owed] = [this.workLimit, this.depth, this.work - this.spent];
    this.workLimit = workLimit;
    this.spent += owed;
    try {
      return work();
    } finally {
      while (this.depth > depth) this.widen();
      this.workLimit = own;
      this.spent = this.work - owed;
    }
  }

  /** Narrows the polytope, for good, to where the rows hold at the image, up to a slack. False if nothing would be left. */
  narrow(rows: Packed, map: Packed, slack: number): boolean {
    this.charge(WORK_OF_CALL);
    const isLeft = this.push(rows, map, slack);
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

  /** `within`, for rows over the polytope's own points. */
  on<Result>(rows: Packed, slack: number, work: () => Result): Result | undefined {
    return this.within(rows, this.whole, slack, work);
  }

  /** Works on each disjoint part whose image lies beyond a set's slack, until one gives a result. */
  outside<Result>(set: Packed, map: Packed, slack: number, work: () => Result): Result | undefined {
    const { depth } = this;
    let found: Result | undefined;
    for (const row of this.broken(set, map, slack)) {
      found = this.within(pack([scaled(row, -1)]), map, -slack, work);
      if (found || !this.narrow(pack([row]), map, slack)) break;
    }
    while (this.depth > depth) this.widen();
    return found;
  }

  /** Whether the rows hold at the image of some point. */
  meets(rows: Packed, slack: number, map: Packed = this.whole): boolean {
    return this.within(rows, map, slack, () => true) ?? false;
  }

  /** Does some work on such a part, unless it is empty. */
  within<Result>(rows: Packed, map: Packed, slack: number, work: () => Result): Result | undefined {
    if (!this.narrow(rows, map, slack)) return undefined;
    const result = work();
    this.widen();
    return result;
  }
}
