import { multiplyInline } from "../dense/matrix";
import { at, offset, padded, put, putInt, reals } from "../dense/memory";
import { random, seedRandom } from "../dense/random";
import { RowBasis } from "../dense/row-basis";
import { addScaled, clear, copy, copyPrefix, dot, setScaled } from "../dense/vector";
import { countWork } from "../host";
import { FACET_TOL, ORTHOGONAL_TOL, REDUNDANCY_TOL, TIE_TOL } from "../tolerances";
import { blockingRow, secondInverseStep } from "./ratio-test";

export const enum LpOutcome {
  Optimal,
  Unbounded,
  /** The objective passes the goal along `direction`, within `step`. */
  Passed,
  Stalled,
}

/**
 * The primal active-set method for LPs: from a feasible point of A x <= b it follows projected gradients (Rosen).
 * It works on the rows as given, through an orthogonal factorisation, so nearly parallel rows do no harm.
 */
@unmanaged
export class ActiveSetLp {
  dimension: i32;
  width: i32;
  count: i32 = 0;
  capacity: i32 = 0;
  A: usize = 0;
  b: usize = 0;
  slack: usize = 0;
  /** How fast each row closes along `direction`. */
  private rate: usize = 0;
  point: usize;
  direction: usize;
  step: f64 = 0;
  /** One over the step to the second row that `direction` meets. */
  private nextInverseStep: f64 = 0;
  /** The rows that hold with equality, and at an optimum their multipliers. */
  active: RowBasis;
  multipliers: usize;
  /** If not zero, an i32 for each row, which is set when a step shows that the row is a facet. */
  facetMarks: usize = 0;

  constructor(dimension: i32) {
    const width = padded(dimension);
    this.dimension = dimension;
    this.width = width;
    this.point = reals(width);
    this.direction = reals(width);
    this.multipliers = reals(width);
    this.active = new RowBasis(dimension);
  }

  /** Forgets all rows, and makes room for `capacity` new ones. */
  clear(capacity: i32): void {
    this.count = 0;
    if (capacity <= this.capacity) return;
    this.capacity = capacity = max(capacity, 2 * this.capacity);
    this.A = reals(capacity * this.width);
    this.b = reals(capacity);
    this.slack = reals(capacity);
    this.rate = reals(capacity);
  }


  @inline
  row(index: i32): usize {
    return offset(this.A, index * this.width);
  }

  /** Adds the half-space [a, b], times a sign. */
  @inline
  add(halfSpace: usize, sign: f64): void {
    const dimension = this.dimension;
    const row = this.row(this.count);
    setScaled(row, sign, halfSpace, this.width);
    if (dimension & 1) put(row, dimension, 0);
    put(this.b, this.count++, sign * at(halfSpace, dimension));
  }

  /** Deletes a row that is not active. The last row takes its index. */
  removeRow(index: i32): void {
    const last = --this.count;
    copy(this.row(index), this.row(last), this.width);
    put(this.b, index, at(this.b, last));
    put(this.slack, index, at(this.slack, last));
    const position = this.active.find(last);
    if (position >= 0) putInt(this.active.labels, position, index);
  }

  /** Starts from a point that is feasible but for rounding. */
  start(point: usize): void {
    copyPrefix(this.point, point, this.dimension);
    this.active.reset();
    this.measureSlack();
  }

  /** Returns the most by which the point breaks a row. */
  private measureSlack(): f64 {
    const slack = this.slack;
    multiplyInline(slack, this.A, this.count, this.width, this.point);
    const zero = f64x2.splat(0);
    let least = zero;
    // Past an odd count, this makes the room zero.
    put(this.b, this.count, 0);
    for (let i = 0, count = this.count, b = this.b; i < count; i += 2) {
      const room = f64x2.sub(v128.load(offset(b, i)), v128.load(offset(slack, i)));
      least = f64x2.pmin(least, room);
      v128.store(offset(slack, i), f64x2.pmax(zero, room));
    }
    return -min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1));
  }

  /** Maximises a unit objective, or stops before the step on which it would pass the goal. */
  maximize(objective: usize, goal: f64): LpOutcome {
    const active = this.active;
    const width = this.width;
    let value = dot(objective, this.point, width);
    let idle = 0;
    for (let turns = 200 + 50 * (this.count + this.dimension); turns > 0; turns--) {
      countWork(this.count * this.dimension);
      const slope = active.split(objective);
      if (slope <= ORTHOGONAL_TOL) {
        const leaving = this.mostNegativeMultiplier();
        if (leaving < 0) return LpOutcome.Optimal;
        active.remove(leaving);
        continue;
      }
      active.remainder(this.direction);
      setScaled(this.direction, 1 / slope, this.direction, width);
      const blocking = this.ratioTest();
      value += slope * this.step;
      if (value > goal) return LpOutcome.Passed;
      if (blocking < 0) return LpOutcome.Unbounded;
      if (this.facetMarks) {
        // A facet, if a point a little further on breaks this row and no other.
        const further = FACET_TOL / at(this.rate, blocking);
        if (this.nextInverseStep * (this.step + further) < 1 && value + slope * further < goal - REDUNDANCY_TOL) {
          putInt(this.facetMarks, blocking, 1);
        }
      }

      this.advance(this.step);
      put(this.slack, blocking, 0);
      active.append(blocking, active.split(this.row(blocking)));
      idle = this.step > TIE_TOL ? 0 : idle + 1;
      if (idle > this.dimension + 4) {
        this.breakTies(turns);
        idle = 0;
      }
    }
    return LpOutcome.Stalled;
  }


  @inline
  private mostNegativeMultiplier(): i32 {
    const multipliers = this.multipliers;
    let least = -ORTHOGONAL_TOL;
    let position = -1;
    this.active.weights(multipliers);
    for (let i = 0, count = this.active.count; i < count; i++) {
      position = select(i, position, at(multipliers, i) < least);
      least = min(least, at(multipliers, i));
    }
    return position;
  }

  /** Finds the row that `direction` meets first, and sets `step`. Returns -1 if it meets none. */
  private ratioTest(): i32 {
    const rate = this.rate;
    const slack = this.slack;
    const count = this.count;
    multiplyInline(rate, this.A, count, this.width, this.direction);

    // The inverse step is rate / slack. Each lane keeps its two largest.
    let first = f64x2.splat(0);
    let second = first;
    let firstRow = first;
    let row = i64x2(0, 1);
    for (let i = 0; i < count; i += 2, row = i64x2.add(row, i64x2.splat(2))) {
      const rates = v128.load(offset(rate, i));
      const ratio = f64x2.div(rates, f64x2.add(v128.load(offset(slack, i)), f64x2.splat(TIE_TOL)));
      const inverseStep = v128.and(ratio, f64x2.gt(rates, f64x2.splat(ORTHOGONAL_TOL)));
      firstRow = v128.bitselect(row, firstRow, f64x2.gt(inverseStep, first));
      second = f64x2.pmax(second, f64x2.pmin(first, inverseStep));
      first = f64x2.pmax(first, inverseStep);
    }
    if (!v128.any_true(first)) {
      this.step = Infinity;
      return -1;
    }
    const blocking = blockingRow(first, firstRow);
    this.step = at(slack, blocking) / at(rate, blocking);
    this.nextInverseStep = secondInverseStep(first, second);
    return blocking;
  }

  /** Moves along `direction`, by no more than `step`. */
  @inline
  advance(length: f64): void {
    const lengths = f64x2.splat(length);
    const slack = this.slack;
    const rate = this.rate;
    addScaled(this.point, length, this.direction, this.width);
    for (let i = 0, count = this.count; i < count; i += 2) {
      const room = f64x2.sub(v128.load(offset(slack, i)), f64x2.mul(lengths, v128.load(offset(rate, i))));
      v128.store(offset(slack, i), f64x2.pmax(f64x2.splat(0), room));
    }
  }

  /** Escapes a degenerate vertex by moving its idle rows outward, each by a few roundings. */
  private breakTies(seed: i32): void {
    seedRandom(seed);
    for (let i = 0; i < this.count; i++) {
      if (at(this.slack, i) < 10 * TIE_TOL && this.active.find(i) < 0)
        put(this.slack, i, (10 + 20 * random()) * TIE_TOL);
    }
  }

  /**
   * Puts the point back on the active rows, from which long steps let it drift. Nearly parallel rows meet far from
   * where rounding can tell, so a correction that breaks some row by more than it mends is undone.
   */
  polish(): void {
    const active = this.active;
    const misses = active.coordinates;
    let worst: f64 = 0;
    clear(misses, this.width);
    for (let i = 0; i < active.count; i++) {
      put(misses, i, at(this.b, active.label(i)) - dot(this.row(active.label(i)), this.point, this.width));
      worst = max(worst, abs(at(misses, i)));
    }
    if (worst == 0) return;
    active.pointWith(this.direction, misses);
    copy(misses, this.point, this.width);
    addScaled(this.point, 1, this.direction, this.width);
    if (this.measureSlack() <= worst + TIE_TOL) return;
    copy(this.point, misses, this.width);
    this.measureSlack();
  }
}
