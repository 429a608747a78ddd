import { at, intAt, integers, padded, put, putInt, reals } from "../dense/memory";
import { addScaled, dotPrefix, setScaled, sumOfMagnitudes } from "../dense/vector";
import { Dictionary } from "../lp/dictionary";
import { DEGENERACY_TOL, ZERO_TOL } from "../tolerances";

const FREE = -1;

/**
 * Bounds several objectives over one small polytope, each from the corner at which the last ended. The dictionary only
 * suggests multipliers: a bound is worked out from the rows as given, and holds whatever rounding has done to it.
 *
 * Each row is b - a x. The columns are at first the moves from a starting point, and later the slacks of rows that hold.
 */
@unmanaged
export class Extremes {
  private dimension: i32;
  private dictionary: Dictionary;
  private point: usize = 0;
  private count: i32 = 0;
  private isSpoiled: bool = false;
  /** For each row, where it came from, and its sign. */
  private sources: usize;
  private signs: usize;
  private residual: usize;

  constructor(dimension: i32, mostRows: i32) {
    this.dimension = dimension;
    this.dictionary = new Dictionary(mostRows, dimension);
    this.sources = integers(mostRows);
    this.signs = reals(mostRows);
    this.residual = reals(padded(dimension + 1));
  }

  /** Starts again from a point of the polytope. Exactly this many rows must follow. */
  start(point: usize, rows: i32): void {
    this.point = point;
    this.count = 0;
    this.isSpoiled = false;
    this.dictionary.reset(rows, this.dimension);
    for (let column = 1; column <= this.dimension; column++) this.dictionary.labelColumn(column, FREE);
  }

  /** Adds [a, b] times a sign, as a side of the polytope. */
  @inline
  addSide(halfSpace: usize, sign: f64): void {
    const row = this.count++;
    const slack = at(halfSpace, this.dimension) - dotPrefix(halfSpace, this.point, this.dimension);
    this.dictionary.setRow(row, sign * slack, -sign, halfSpace);
    putInt(this.sources, row, <i32>halfSpace);
    put(this.signs, row, sign);
  }

  /** Adds [c, d], for the objective c x - d. Objectives come first, and are numbered from 0. */
  @inline
  addObjective(plane: usize): void {
    this.dictionary.setFree(this.count, true);
    this.addSide(plane, 1);
  }

  /**
   * A bound on an objective times a sign, over the polytope's points with no coordinate past `reach`.
   * It is Infinity if the objective seems to pass the goal; and NaN if the method fails, or if `reach` would matter much.
   */
  bound(objective: i32, sign: f64, goal: f64, reach: f64): f64 {
    const dictionary = this.dictionary;
    const dimension = this.dimension;
    for (let turns = 20 + 8 * dimension; turns > 0 && !this.isSpoiled; turns--) {
      const value = -sign * dictionary.entry(objective, 0);
      if (value > goal) return Infinity;
      let entering = 0;
      let gain = ZERO_TOL;
      for (let column = 1; column <= dimension; column++) {
        const slope = -sign * dictionary.entry(objective, column);
        const own = dictionary.columnLabel(column) == FREE ? abs(slope) : slope;
        entering = select(column, entering, own > gain);
        gain = f64x2.extract_lane(f64x2.pmax(f64x2.splat(gain), f64x2.splat(own)), 0);
      }
      if (entering == 0) return this.certify(objective, sign, reach);
      const leaving = dictionary.ratioTest(entering, copysign(1.0, -sign * dictionary.entry(objective, entering)));
      if (leaving < 0 || value + gain * dictionary.step > goal) return Infinity;
      if (dictionary.columnLabel(entering) == FREE) dictionary.setFree(leaving, true);
      this.isSpoiled = !dictionary.pivot(leaving, entering);
    }
    return NaN;
  }

  /** For any y >= 0: c x - d <= y b - d + |c - y A| reach, in the 1-norm. */
  @inline
  private certify(objective: i32, sign: f64, reach: f64): f64 {
    const dictionary = this.dictionary;
    const dimension = this.dimension;
    const width = padded(dimension + 1);
    const residual = this.residual;
    setScaled(residual, sign, <usize>intAt(this.sources, objective), width);
    let weight: f64 = 1;
    for (let column = 1; column <= dimension; column++) {
      const label = dictionary.columnLabel(column);
      const multiplier = sign * dictionary.entry(objective, column);
      if (label == FREE || !(multiplier > 0)) continue;
      addScaled(residual, -multiplier * at(this.signs, label), <usize>intAt(this.sources, label), width);
      weight += multiplier;
    }
    const excess = -at(residual, dimension);
    put(residual, dimension, 0);
    // The last term is for the rounding of these sums.
    const miss = sumOfMagnitudes(residual, width) + weight * dimension * f64.EPSILON;
    return miss < DEGENERACY_TOL ? excess + reach * miss : NaN;
  }
}

/** The most rows of any region. */
export function longestOf(starts: usize, regionCount: i32): i32 {
  let most = 0;
  for (let region = 0; region < regionCount; region++)
    most = max(most, intAt(starts, region + 1) - intAt(starts, region));
  return most;
}
