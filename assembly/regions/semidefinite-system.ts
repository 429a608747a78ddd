import { hasBit } from "../dense/bits";
import { combine } from "../dense/matrix";
import { at, intAt, integers, offset, put, putInt, reals } from "../dense/memory";
import { RowBasis } from "../dense/row-basis";
import { addScaled, clear, copy, copyPrefix, dotPrefix, norm, setScaled, sumOfMagnitudes } from "../dense/vector";
import { DEGENERACY_TOL, RANK_TOL, ZERO_TOL } from "../tolerances";
import { Program } from "./program";
import { SplitBasis } from "./split-basis";

/** The terms of a margin, from the largest to the smallest. */
export const enum Order {
  InverseEpsilon,
  One,
  Delta,
  Epsilon,
  EpsilonDelta,
}

/**
 * The optimality conditions of an active set under the cost |v|^2 / 2 + c(t)'y + epsilon |y|^2 / 2, with the bounds relaxed
 * by delta times their perturbations, where 1 >> delta >> epsilon. In the limit that is the optimum of least |y|. Each margin
 * is its first term that is not zero. With the rows [N Q; K 0] and the bounds [d; e] of `SplitBasis`:
 *
 *     v = N'Q c + K'e,   y = Q'(d - N v) - (c - Q'Q c) / epsilon,   multipliers = -T'[Q c + epsilon (d - N v); e]
 */
@unmanaged
export class SemidefiniteSystem {
  /** Whether the cost falls in a flat direction that the active rows leave free. */
  isUnbalanced: bool = false;
  private program: Program;
  private split: SplitBasis;
  /** Rows of this width hold an affine function of t, and then the coefficient of delta. */
  private width: i32;
  private point: usize;
  private multipliers: usize;
  private smallMultipliers: usize;
  /** c - Q'Q c, in rows of the program's width. */
  private imbalance: usize;
  private orders: usize;
  private row: usize;
  private sensitivity: usize;
  private costSize: f64;
  /** For the terms in t and then those in delta: the sizes of the point, of the multipliers and of the small ones. */
  private sizes: usize = reals(6);

  constructor(program: Program) {
    const split = new SplitBasis(program);
    this.program = program;
    this.split = split;
    this.width = split.boundWidth;
    this.point = reals(program.variables * split.boundWidth);
    this.multipliers = reals(program.variables * split.boundWidth);
    this.smallMultipliers = reals(program.variables * split.boundWidth);
    this.imbalance = reals(program.flat * program.width);
    this.orders = integers(program.constraints);
    this.row = reals(split.boundWidth);
    this.sensitivity = reals(split.weightWidth);
    this.costSize = norm(program.flatCost, program.flat * program.width);
  }


  @inline
  order(constraint: i32): Order {
    return <Order>intAt(this.orders, constraint);
  }

  /** Writes the point [v; y] and every margin, in rows of the program's width. */
  solve(active: RowBasis, set: usize, V: usize, margins: usize): void {
    const program = this.program;
    this.split.factor(active);
    this.solveSplit();
    for (let j = 0; j < program.variables; j++)
      copyPrefix(offset(V, j * program.width), offset(this.point, j * this.width), program.parameters + 1);
    for (let i = 0; i < active.count; i++) {
      const constraint = active.label(i);
      putInt(this.orders, constraint, this.writeMultiplier(offset(margins, constraint * program.width), i));
    }
    for (let i = 0; i < program.constraints; i++) {
      if (!hasBit(set, i)) putInt(this.orders, i, this.writeSlack(offset(margins, i * program.width), i));
    }
  }

  /** Adds a row, times each weight, to the rows of a matrix. */
  private spread(matrix: usize, width: i32, sign: f64, weights: usize, count: i32, row: usize): void {
    for (let j = 0; j < count; j++) {
      if (at(weights, j) != 0) addScaled(offset(matrix, j * width), sign * at(weights, j), row, width);
    }
  }

  private solveSplit(): void {
    const program = this.program;
    const split = this.split;
    const width = this.width;
    const row = this.row;
    const curved = program.variables - program.flat;
    clear(this.point, program.variables * width);
    clear(this.multipliers, split.count * width);
    clear(this.smallMultipliers, split.count * width);
    copy(this.imbalance, program.flatCost, program.flat * program.width);
    let coupling: f64 = 0;
    for (let i = 0; i < split.count; i++) {
      if (i < split.rank) {
        clear(row, width);
        combine(row, split.flat(i), this.imbalance, program.flat, program.width);
        this.spread(this.imbalance, program.width, -1, split.flat(i), program.flat, row);
        coupling += norm(split.curved(i), split.curvedWidth);
      } else copy(row, split.bound(i), width);
      this.spread(this.point, width, 1, split.curved(i), curved, row);
      this.spread(this.multipliers, width, -1, split.weights(i), split.count, row);
    }
    for (let i = 0; i < split.rank; i++) {
      combine(row, split.curved(i), this.point, curved, width);
      addScaled(row, -1, split.bound(i), width);
      this.spread(offset(this.point, curved * width), width, -1, split.flat(i), program.flat, row);
      this.spread(this.smallMultipliers, width, 1, split.weights(i), split.count, row);
    }
    this.isUnbalanced = norm(this.imbalance, program.flat * program.width) > RANK_TOL * this.costSize;

    this.measure(0, this.point, program.variables);
    this.measure(1, this.multipliers, split.count);
    this.measure(2, this.smallMultipliers, split.count);
    // The cost's rounding reaches the point through N.
    put(this.sizes, 0, at(this.sizes, 0) + coupling * this.costSize);
    put(this.sizes, 1, at(this.sizes, 1) + this.costSize);
  }

  private measure(place: i32, rows: usize, count: i32): void {
    const last = this.program.parameters + 1;
    let affine: f64 = 0;
    let delta: f64 = 0;
    for (let i = 0; i < count; i++, rows = offset(rows, this.width)) {
      affine += dotPrefix(rows, rows, last);
      delta += at(rows, last) * at(rows, last);
    }
    put(this.sizes, place, sqrt(affine));
    put(this.sizes, 3 + place, sqrt(delta));
  }

  /** Writes a row's function of t, and returns its size. */
  private writeAffine(target: usize, row: usize): f64 {
    copyPrefix(target, row, this.program.parameters + 1);
    return sumOfMagnitudes(target, this.program.width);
  }

  /** Writes a row's coefficient of delta as a constant function, and returns its size. */
  private writeDelta(target: usize, row: usize): f64 {
    const parameters = this.program.parameters;
    clear(target, this.program.width);
    put(target, parameters, at(row, parameters + 1));
    return abs(at(target, parameters));
  }

  /** How much a multiplier moves with the active bounds, through some of the combined rows. */
  private gain(position: i32, first: i32, end: i32): f64 {
    const split = this.split;
    clear(this.sensitivity, split.weightWidth);
    for (let i = first; i < end; i++)
      addScaled(this.sensitivity, at(split.weights(i), position), split.weights(i), split.weightWidth);
    return sumOfMagnitudes(this.sensitivity, split.weightWidth);
  }

  private writeMultiplier(target: usize, position: i32): Order {
    const split = this.split;
    const sizes = this.sizes;
    let closeness: f64 = 0;
    for (let i = 0; i < split.count; i++) closeness += abs(at(split.weights(i), position));

    const large = offset(this.multipliers, position * this.width);
    const gain = this.gain(position, split.rank, split.count);
    const noise = ZERO_TOL * (closeness * at(sizes, 1) + gain * at(sizes, 0));
    if (this.writeAffine(target, large) > max(noise, RANK_TOL * this.costSize)) return Order.One;
    if (this.writeDelta(target, large) > ZERO_TOL * (closeness * at(sizes, 4) + gain * at(sizes, 3)))
      return Order.Delta;

    const small = offset(this.smallMultipliers, position * this.width);
    const smallNoise = ZERO_TOL * (closeness * at(sizes, 2) + this.gain(position, 0, split.rank) * at(sizes, 0));
    if (this.writeAffine(target, small) > smallNoise) return Order.Epsilon;
    this.writeDelta(target, small);
    return Order.EpsilonDelta;
  }

  /** How much a row's value moves with the active bounds. */
  private slackGain(normal: usize): f64 {
    const split = this.split;
    const curved = this.program.variables - this.program.flat;
    clear(this.sensitivity, split.weightWidth);
    for (let i = 0; i < split.count; i++) {
      const share =
        i < split.rank
          ? dotPrefix(split.flat(i), offset(normal, curved), this.program.flat)
          : dotPrefix(split.curved(i), normal, curved);
      addScaled(this.sensitivity, share, split.weights(i), split.weightWidth);
    }
    return sumOfMagnitudes(this.sensitivity, split.weightWidth);
  }

  private writeSlack(target: usize, constraint: i32): Order {
    const program = this.program;
    const normal = program.normal(constraint);
    const row = this.row;
    if (this.isUnbalanced) {
      combine(target, offset(normal, program.variables - program.flat), this.imbalance, program.flat, program.width);
      const noise = RANK_TOL * norm(this.imbalance, program.flat * program.width) + ZERO_TOL * this.costSize;
      if (sumOfMagnitudes(target, program.width) > noise) return Order.InverseEpsilon;
    }
    combine(row, normal, this.point, program.variables, this.width);
    setScaled(row, -1, row, this.width);
    addScaled(row, 1, program.bound(constraint), program.width);
    put(row, program.parameters + 1, at(row, program.parameters + 1) + at(program.perturbations, constraint));
    const magnitude = this.writeAffine(target, row);
    const size = at(this.sizes, 0);
    if (magnitude > DEGENERACY_TOL * size || magnitude > ZERO_TOL * size * (1 + this.slackGain(normal)))
      return Order.One;
    this.writeDelta(target, row);
    return Order.Delta;
  }
}
