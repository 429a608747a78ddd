import { at, intAt, integers, offset, padded, put, putInt, reals } from "../dense/memory";
import { addScaled, clear, copy, dotPrefix, setScaled, sumOfMagnitudes } from "../dense/vector";
import { BALL_RESIDUAL_TOL, DICTIONARY_RADIUS_TOL, EMPTY_TOL, FACET_TOL, REDUNDANCY_TOL } from "../tolerances";
import { Dictionary } from "./dictionary";

export const enum Answer {
  /** The input is too close to degenerate for a dictionary. */
  InDoubt,
  Yes,
  No,
}

const enum Mark {
  Unsettled,
  Facet,
  Redundant,
}

/** Slacks are scaled by their largest value on the box, or by this if that is less. */
const LEAST_RANGE: f64 = 0.05;

/**
 * Redundancy removal and the Chebyshev ball by the simplex method, for half-spaces of which only a box matters.
 * The ball, an empty set and each redundant row are confirmed on the rows as given. Only a facet goes unconfirmed,
 * since a redundant row does no harm.
 */
@unmanaged
export class RedundancyRemoval {
  centre: usize;
  radius: f64 = 0;
  /** From `findFacets`: their indices among the rows, in increasing order. */
  facets: usize;
  facetCount: i32 = 0;
  private dimension: i32;
  private width: i32;
  private boxRadius: f64;
  private table: Dictionary;
  private count: i32 = 0;
  /** The rows [a, b], each times its scale. Labels from `count` on are the radius, then the coordinates. */
  private rows: usize;
  private scales: usize;
  private marks: usize;
  private sum: usize;
  private pivotsLeft: i32 = 0;

  constructor(dimension: i32, capacity: i32, boxRadius: f64) {
    const width = padded(dimension + 1);
    this.centre = reals(width);
    this.facets = integers(capacity);
    this.dimension = dimension;
    this.width = width;
    this.boxRadius = boxRadius;
    this.table = new Dictionary(capacity, dimension + 1);
    this.rows = reals(capacity * width);
    this.scales = reals(capacity);
    this.marks = integers(capacity + dimension + 1);
    this.sum = reals(width);
  }


  @inline
  private row(label: i32): usize {
    return offset(this.rows, label * this.width);
  }

  /** How far a row's left side can go from zero on the box. */
  @inline
  private variation(row: usize): f64 {
    const dimension = this.dimension;
    const even = sumOfMagnitudes(row, dimension & ~1);
    return this.boxRadius * (dimension & 1 ? even + abs(at(row, dimension - 1)) : even);
  }

  /**
   * Takes unit rows [a, b] of padded width, of which the first `kept` count as facets. Yes if they hold a ball wider than
   * DICTIONARY_RADIUS_TOL, and No if they do not meet in the box.
   */
  inscribe(rows: usize, count: i32, kept: i32 = 0): Answer {
    if (count <= this.dimension) return Answer.InDoubt;
    const top = this.load(rows, count);
    for (let row = 0; row < kept; row++) this.keep(row);
    if (!this.raiseRadius(top)) return Answer.InDoubt;
    const radius = this.table.entry(top, 0);
    if (radius < 0) return this.confirmsEmpty(top) ? Answer.No : Answer.InDoubt;
    return this.confirmsBall(radius) ? Answer.Yes : Answer.InDoubt;
  }

  /** Each row becomes the scaled slack of a x + r <= b. Returns the one with the least b. */
  private load(rows: usize, count: i32): i32 {
    const table = this.table;
    const dimension = this.dimension;
    const width = this.width;
    let nearest = 0;
    let least = Infinity;
    this.count = count;
    this.pivotsLeft = 50 + 10 * count + count * dimension;
    table.reset(count, dimension + 1);
    for (let i = 0; i < count; i++, rows = offset(rows, width)) {
      const bound = at(rows, dimension);
      const range = bound + this.variation(rows);
      const scale = 1 / (range > LEAST_RANGE ? range : LEAST_RANGE);
      put(this.scales, i, scale);
      putInt(this.marks, i, Mark.Unsettled);
      setScaled(this.row(i), scale, rows, width);
      table.setEntry(i, 0, scale * bound);
      table.setEntry(i, 1, -scale);
      for (let j = 0; j < dimension; j++) table.setEntry(i, j + 2, -scale * at(rows, j));
      if (bound < least) {
        least = bound;
        nearest = i;
      }
    }
    for (let j = 0; j <= dimension; j++) {
      table.labelColumn(j + 1, count + j);
      putInt(this.marks, count + j, Mark.Facet);
    }
    return nearest;
  }


  @inline
  private pivot(row: i32, column: i32): bool {
    const table = this.table;
    const entering = table.columnLabel(column);
    table.setFree(row, entering >= this.count);
    table.setSettled(row, intAt(this.marks, entering) != Mark.Unsettled);
    return --this.pivotsLeft >= 0 && table.pivot(row, column);
  }

  /** Makes the radius a row in place of `top`, then the coordinates, and maximises the radius. */
  private raiseRadius(top: i32): bool {
    const table = this.table;
    if (!this.pivot(top, 1)) return false;
    for (let left = this.dimension; left > 0; left--) {
      let column = 0;
      let most: f64 = -1;
      for (let j = 2; j <= table.columns; j++) {
        const rate = abs(table.entry(top, j));
        if (table.columnLabel(j) >= this.count && rate > most) {
          most = rate;
          column = j;
        }
      }
      const blocking = table.ratioTest(column, copysign(1, table.entry(top, column)));
      if (blocking < 0 || !this.pivot(blocking, column)) return false;
    }
    for (let column = table.steepest(top, 1); column; column = table.steepest(top, 1)) {
      const blocking = table.ratioTest(column, 1);
      if (blocking < 0 || !this.pivot(blocking, column)) return false;
    }
    return true;
  }

  /** The rows that stop the ball add up to one that fails on the whole box. */
  private confirmsEmpty(top: i32): bool {
    const table = this.table;
    let total: f64 = 0;
    clear(this.sum, this.width);
    for (let j = 1; j <= table.columns; j++) {
      const weight = -table.entry(top, j);
      if (weight <= 0) continue;
      addScaled(this.sum, weight, this.row(table.columnLabel(j)), this.width);
      total += weight * at(this.scales, table.columnLabel(j));
    }
    return at(this.sum, this.dimension) + this.variation(this.sum) < -EMPTY_TOL * total;
  }

  /** Reads the centre, and drops its rows. */
  private confirmsBall(radius: f64): bool {
    const table = this.table;
    const dimension = this.dimension;
    for (let row = table.rows - 1; row >= 0; row--) {
      const coordinate = table.rowLabel(row) - this.count - 1;
      if (coordinate < 0) continue;
      put(this.centre, coordinate, table.entry(row, 0));
      table.removeRow(row);
    }
    const least = radius * (1 - BALL_RESIDUAL_TOL);
    for (let i = 0; i < this.count; i++) {
      const row = this.row(i);
      if (!(at(row, dimension) - dotPrefix(row, this.centre, dimension) >= least * at(this.scales, i))) return false;
    }
    this.radius = least;
    return least > DICTIONARY_RADIUS_TOL && least < 1;
  }

  /** After a Yes from `inscribe`, with the centre in the box. False if the facets are in doubt. */
  findFacets(): bool {
    const table = this.table;
    if (!this.fixRadiusAtZero()) return false;
    while (true) {
      if (table.hasImplied) this.dropImpliedRows();
      let target = table.nearestUnsettled();
      for (let column = 1; target < 0 && column <= table.columns; column++) {
        const label = table.columnLabel(column);
        if (intAt(this.marks, label) != Mark.Unsettled) continue;
        const blocking = table.ratioTest(column, -1);
        if (table.step > FACET_TOL * at(this.scales, label)) putInt(this.marks, label, Mark.Facet);
        else if (this.pivot(blocking, column)) target = blocking;
        else return false;
      }
      if (target < 0) break;
      if (!this.settle(target)) return false;
    }
    let count = 0;
    for (let i = 0; i < this.count; i++) if (intAt(this.marks, i) == Mark.Facet) putInt(this.facets, count++, i);
    this.facetCount = count;
    return true;
  }

  /** Shrinks the ball to a vertex, and fixes the radius at zero. */
  private fixRadiusAtZero(): bool {
    const table = this.table;
    let top = 0;
    while (table.rowLabel(top) != this.count) top++;
    table.setFree(top, false);
    while (true) {
      const column = table.steepest(top, -1);
      const blocking = column ? table.ratioTest(column, 1) : -1;
      if (blocking < 0 || !this.pivot(blocking, column)) return false;
      if (blocking != top) continue;
      table.removeColumn(column);
      break;
    }
    for (let column = 1; column <= table.columns; column++) {
      const label = table.columnLabel(column);
      table.ratioTest(column, -1);
      if (table.step > FACET_TOL * at(this.scales, label)) putInt(this.marks, label, Mark.Facet);
    }
    return true;
  }

  /** Lowers a row's slack, past zero if it can, until the row is known to be a facet or redundant. */
  private settle(target: i32): bool {
    const table = this.table;
    const label = table.rowLabel(target);
    const depth = FACET_TOL * at(this.scales, label);
    let free = false;
    while (true) {
      const column = table.steepest(target, -1);
      if (!column) return this.drop(target);
      const blocking = table.ratioTest(column, 1);
      if (blocking >= 0 && !free) this.markIfClear(blocking, column);
      if (blocking == target) {
        if (intAt(this.marks, label) == Mark.Facet) return true;
        free = true;
        table.setFree(target, true);
        continue;
      }
      if (free && table.entry(target, 0) + table.step * table.entry(target, column) < -depth) {
        table.setFree(target, false);
        this.keep(target);
        return true;
      }
      if (blocking < 0) return this.drop(target);
      if (!this.pivot(blocking, column)) return false;
      if (table.isImplied(target) && this.drop(target)) return true;
    }
  }

  /** A facet, if a point a little further on breaks this row and no other. */
  @inline
  private markIfClear(row: i32, column: i32): void {
    const table = this.table;
    const further = (FACET_TOL * at(this.scales, table.rowLabel(row))) / -table.entry(row, column);
    if (table.nextInverseStep * (table.step + further) < 1) this.keep(row);
  }


  @inline
  private keep(row: i32): void {
    putInt(this.marks, this.table.rowLabel(row), Mark.Facet);
    this.table.setSettled(row, true);
  }

  private dropImpliedRows(): void {
    const table = this.table;
    table.hasImplied = false;
    for (let row = table.rows - 1; row >= 0; row--) {
      if (table.isImplied(row) && intAt(this.marks, table.rowLabel(row)) == Mark.Unsettled) this.drop(row);
    }
  }

  /** Removes a row if, less the columns' rows with positive weights, it holds on the whole box. */
  private drop(row: i32): bool {
    const table = this.table;
    const label = table.rowLabel(row);
    const sum = this.sum;
    copy(sum, this.row(label), this.width);
    for (let j = 1; j <= table.columns; j++) {
      const weight = table.entry(row, j);
      if (weight > 0) addScaled(sum, -weight, this.row(table.columnLabel(j)), this.width);
    }
    if (!(at(sum, this.dimension) - this.variation(sum) >= -REDUNDANCY_TOL * at(this.scales, label))) return false;
    putInt(this.marks, label, Mark.Redundant);
    table.removeRow(row);
    return true;
  }
}
