import { intAt, integers, offset, put, putInt, reals } from "../dense/memory";
import { countWork } from "../host";
import { MAX_GROWTH, PIVOT_TOL, REDUNDANCY_TOL, TIE_TOL } from "../tolerances";
import { blockingRow, firstInverseStep, secondInverseStep } from "./ratio-test";

// A block holds four rows. Its lanes of four numbers are these three, then the values, then the columns.
const FREEDOM: usize = 0;
const SETTLED: usize = 32;
const FLOOR: usize = 64;
const VALUE: usize = 96;

/**
 * A simplex dictionary: each row is its value plus its entries times the columns' variables, which are now zero.
 * It is fast, and its rounding builds up, so what it says must be confirmed. Columns count from 1.
 */
@unmanaged
export class Dictionary {
  rows: i32 = 0;
  columns: i32 = 0;
  /** From `ratioTest`: the step to the first row that falls to zero, and one over the step to the second. */
  step: f64 = 0;
  nextInverseStep: f64 = 0;
  /** Whether the last pivot left an unsettled row whose floor is not negative. */
  hasImplied: bool = false;
  private blocks: usize;
  private blockBytes: usize;
  private rowLabels: usize;
  private columnLabels: usize;
  private factors: usize;

  constructor(rows: i32, columns: i32) {
    this.blockBytes = VALUE + 32 * <usize>(columns + 1);
    this.blocks = reals(((rows >> 2) + 1) * <i32>(this.blockBytes >> 3));
    this.rowLabels = integers(rows);
    this.columnLabels = integers(columns + 1);
    this.factors = reals(columns + 1);
  }


  @inline
  private place(row: i32): usize {
    return this.blocks + <usize>(row >> 2) * this.blockBytes + ((<usize>(row & 3)) << 3);
  }

  /** Column 0 holds the values. */
  @inline
  entry(row: i32, column: i32): f64 {
    return load<f64>(this.place(row) + ((<usize>column) << 5), VALUE);
  }


  @inline
  setEntry(row: i32, column: i32, value: f64): void {
    store<f64>(this.place(row) + ((<usize>column) << 5), value, VALUE);
  }

  /** Gives a row its value, and a multiple of a vector as its entries. */
  @inline
  setRow(row: i32, value: f64, factor: f64, vector: usize): void {
    let place = this.place(row);
    store<f64>(place, value, VALUE);
    for (const end = offset(vector, this.columns); vector < end; vector += 8, place += 32)
      store<f64>(place, factor * load<f64>(vector), VALUE + 32);
  }


  @inline
  rowLabel(row: i32): i32 {
    return intAt(this.rowLabels, row);
  }


  @inline
  columnLabel(column: i32): i32 {
    return intAt(this.columnLabels, column);
  }


  @inline
  labelColumn(column: i32, label: i32): void {
    putInt(this.columnLabels, column, label);
  }

  /** A free row may go negative. */
  @inline
  setFree(row: i32, free: bool): void {
    store<f64>(this.place(row), free ? Infinity : 0, FREEDOM);
  }


  @inline
  setSettled(row: i32, settled: bool): void {
    store<f64>(this.place(row), settled ? Infinity : 0, SETTLED);
  }

  /** After a pivot: whether a row is unsettled, and not negative while every column lies in [0, 1]. */
  @inline
  isImplied(row: i32): bool {
    return load<f64>(this.place(row), FLOOR) >= -REDUNDANCY_TOL;
  }

  /** Starts again with unsettled rows that are labelled in order. The caller fills their entries. */
  reset(rows: i32, columns: i32): void {
    this.rows = rows;
    this.columns = columns;
    for (let row = 0; row < rows; row++) {
      putInt(this.rowLabels, row, row);
      this.setFree(row, false);
      this.setSettled(row, false);
    }
    for (let row = rows; row & 3; row++) this.blank(row);
  }


  @inline
  private blank(row: i32): void {
    this.setFree(row, true);
    this.setSettled(row, true);
    for (let column = 0; column <= this.columns; column++) this.setEntry(row, column, 0);
  }

  /** The last row takes its index. */
  removeRow(row: i32): void {
    const last = --this.rows;
    const target = this.place(row);
    const source = this.place(last);
    for (let byte: usize = 0, end = VALUE + ((<usize>this.columns) << 5); byte <= end; byte += 32) {
      store<f64>(target + byte, load<f64>(source + byte));
      store<f64>(source + byte, byte < FLOOR ? Infinity : 0);
    }
    putInt(this.rowLabels, row, this.rowLabel(last));
  }

  /** Fixes a column's variable at zero. The last column takes its index. */
  removeColumn(column: i32): void {
    const last = this.columns--;
    for (let row = 0; row < this.rows; row += 4) {
      const target = this.place(row) + ((<usize>column) << 5);
      const source = this.place(row) + ((<usize>last) << 5);
      v128.store(target, v128.load(source, VALUE), VALUE);
      v128.store(target, v128.load(source, VALUE + 16), VALUE + 16);
    }
    this.labelColumn(column, this.columnLabel(last));
  }

  /** The column along which a row, times a sign, rises fastest, or 0 if it rises along none. */
  @inline
  steepest(row: i32, sign: f64): i32 {
    const place = this.place(row);
    let best = 0;
    let most = TIE_TOL;
    for (let column = 1, columns = this.columns; column <= columns; column++) {
      const rate = sign * load<f64>(place + ((<usize>column) << 5), VALUE);
      const steeper = rate > most;
      best = select(column, best, steeper);
      most = f64x2.extract_lane(f64x2.pmax(f64x2.splat(most), f64x2.splat(rate)), 0);
    }
    return best;
  }

  /** The unsettled row of least value, or -1. */
  nearestUnsettled(): i32 {
    let least = f64x2.splat(Infinity);
    let nearest = i64x2.splat(-1);
    let rows = i64x2(0, 1);
    for (let row = 0, count = this.rows; row < count; row += 2, rows = i64x2.add(rows, i64x2.splat(2))) {
      const place = this.place(row);
      const values = f64x2.add(v128.load(place, VALUE), v128.load(place, SETTLED));
      nearest = v128.bitselect(rows, nearest, f64x2.lt(values, least));
      least = f64x2.pmin(least, values);
    }
    const second = f64x2.extract_lane(least, 1) < f64x2.extract_lane(least, 0);
    return select(i32x4.extract_lane(nearest, 2), i32x4.extract_lane(nearest, 0), second);
  }

  /** Finds the row that falls to zero first as a column moves with a sign, and sets `step`. Returns -1 if none does. */
  ratioTest(column: i32, sign: f64): i32 {
    const signs = f64x2.splat(-sign);
    const zero = f64x2.splat(0);
    const tie = f64x2.splat(TIE_TOL);
    const negligible = f64x2.splat(PIVOT_TOL);
    const two = i64x2.splat(2);
    const lane = (<usize>column) << 5;
    const skip = this.blockBytes - 16;

    // The inverse step is rate / value. Each lane keeps its two largest.
    let first = zero;
    let second = zero;
    let firstRow = zero;
    let rows = i64x2(0, 1);
    for (
      let row = 0, count = this.rows, place = this.blocks;
      row < count;
      place += select(skip, 16, row & 2), row += 2
    ) {
      const rates = f64x2.mul(v128.load(place + lane, VALUE), signs);
      const room = f64x2.pmax(tie, f64x2.add(v128.load(place, VALUE), v128.load(place, FREEDOM)));
      const inverseStep = v128.and(f64x2.div(rates, room), f64x2.gt(rates, negligible));
      firstRow = v128.bitselect(rows, firstRow, f64x2.gt(inverseStep, first));
      second = f64x2.pmax(second, f64x2.pmin(first, inverseStep));
      first = f64x2.pmax(first, inverseStep);
      rows = i64x2.add(rows, two);
    }
    this.step = 1 / firstInverseStep(first);
    this.nextInverseStep = secondInverseStep(first, second);
    return v128.any_true(first) ? blockingRow(first, firstRow) : -1;
  }

  /** Exchanges a row and a column, with their labels. False if that would magnify rounding too much. */
  pivot(row: i32, column: i32): bool {
    countWork(this.rows * this.columns);
    const factors = this.factors;
    const columns = this.columns;
    const place = this.place(row);
    const inverse = 1 / this.entry(row, column);
    let size = abs(inverse);
    for (let j = 0; j <= columns; j++) {
      const factor = -inverse * load<f64>(place + ((<usize>j) << 5), VALUE);
      put(factors, j, factor);
      size += abs(factor);
      store<f64>(place + ((<usize>j) << 5), 0, VALUE);
    }
    if (!(size < MAX_GROWTH)) return false;
    put(factors, column, inverse);
    this.setEntry(row, column, 1);
    const label = this.rowLabel(row);
    putInt(this.rowLabels, row, this.columnLabel(column));
    this.labelColumn(column, label);

    const zero = f64x2.splat(0);
    const lane = (<usize>column) << 5;
    const lastFactor = offset(factors, columns);
    const blockBytes = this.blockBytes;
    let highest = f64x2.splat(-1);
    for (let block = this.blocks, end = this.place((this.rows + 3) & ~3); block < end; block += blockBytes) {
      const upper = v128.load(block + lane, VALUE);
      const lower = v128.load(block + lane, VALUE + 16);
      v128.store(block + lane, zero, VALUE);
      v128.store(block + lane, zero, VALUE + 16);
      let factor = v128.load64_splat(factors);
      let upperFloor = f64x2.add(v128.load(block, VALUE), f64x2.mul(upper, factor));
      let lowerFloor = f64x2.add(v128.load(block, VALUE + 16), f64x2.mul(lower, factor));
      v128.store(block, upperFloor, VALUE);
      v128.store(block, lowerFloor, VALUE + 16);
      for (let from = factors, to = block; from < lastFactor; from += 8, to += 32) {
        factor = v128.load64_splat(from, 8);
        const high = f64x2.add(v128.load(to, VALUE + 32), f64x2.mul(upper, factor));
        const low = f64x2.add(v128.load(to, VALUE + 48), f64x2.mul(lower, factor));
        v128.store(to, high, VALUE + 32);
        v128.store(to, low, VALUE + 48);
        upperFloor = f64x2.add(upperFloor, f64x2.pmin(zero, high));
        lowerFloor = f64x2.add(lowerFloor, f64x2.pmin(zero, low));
      }
      upperFloor = f64x2.sub(upperFloor, v128.load(block, SETTLED));
      lowerFloor = f64x2.sub(lowerFloor, v128.load(block, SETTLED + 16));
      v128.store(block, upperFloor, FLOOR);
      v128.store(block, lowerFloor, FLOOR + 16);
      highest = f64x2.pmax(highest, f64x2.pmax(upperFloor, lowerFloor));
    }
    this.hasImplied = v128.any_true(f64x2.ge(highest, f64x2.splat(-REDUNDANCY_TOL)));
    return true;
  }
}
