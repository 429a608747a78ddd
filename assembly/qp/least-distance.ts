import { multiply } from "../dense/matrix";
import { at, offset, padded, put, reals } from "../dense/memory";
import { RowBasis } from "../dense/row-basis";
import { addScaled, clear, dot, norm } from "../dense/vector";
import { countWork } from "../host";
import { PRIM_TOL, RANK_TOL } from "../tolerances";

export const enum QpOutcome {
  Optimal,
  Infeasible,
  Stalled,
  NotConvex,
}

/** The dual active-set method of Goldfarb and Idnani, on min |v|^2 / 2 subject to M v <= d, with unit rows. */
@unmanaged
export class LeastDistance {
  point: usize;
  active: RowBasis;
  /** The active rows' multipliers. If the rows are infeasible, their weights in the proof, beside 1 for `entering`. */
  multipliers: usize;
  entering: i32 = -1;
  violation: f64 = PRIM_TOL;
  private products: usize;
  private weights: usize;
  private direction: usize;

  constructor(variables: i32, rows: i32) {
    const width = padded(variables);
    this.point = reals(width);
    this.active = new RowBasis(variables);
    this.multipliers = reals(width);
    this.products = reals(rows);
    this.weights = reals(width);
    this.direction = reals(width);
  }

  solve(M: usize, d: usize, rows: i32): QpOutcome {
    const active = this.active;
    active.reset();
    clear(this.point, active.width);
    for (let turns = 50 + 20 * (rows + active.size); turns > 0; turns--) {
      countWork(rows * active.width);
      this.entering = this.mostViolated(M, d, rows);
      if (this.entering < 0) return QpOutcome.Optimal;
      if (!this.enter(offset(M, this.entering * active.width), at(d, this.entering))) return QpOutcome.Infeasible;
    }
    return QpOutcome.Stalled;
  }

  private mostViolated(M: usize, d: usize, rows: i32): i32 {
    const active = this.active;
    const products = this.products;
    multiply(products, M, rows, active.width, this.point);
    for (let i = 0; i < active.count; i++) put(products, active.label(i), -Infinity);
    let worst = this.violation * norm(this.point, active.width);
    let row = -1;
    for (let i = 0; i < rows; i++) {
      if (at(products, i) - at(d, i) > worst) {
        worst = at(products, i) - at(d, i);
        row = i;
      }
    }
    return row;
  }

  /** Raises the row's multiplier until the row holds, dropping each active row whose multiplier falls to zero. */
  private enter(row: usize, bound: f64): bool {
    const active = this.active;
    const width = active.width;
    const multipliers = this.multipliers;
    const weights = this.weights;
    let multiplier: f64 = 0;
    while (true) {
      const distance = active.split(row);
      const independent = distance > RANK_TOL;
      let length = independent ? (dot(row, this.point, width) - bound) / (distance * distance) : Infinity;
      let leaving = -1;
      active.weights(weights);
      for (let i = 0; i < active.count; i++) {
        if (at(weights, i) > RANK_TOL && at(multipliers, i) < length * at(weights, i)) {
          length = max(0, at(multipliers, i)) / at(weights, i);
          leaving = i;
        }
      }
      if (length == Infinity) {
        for (let i = 0; i < active.count; i++) put(multipliers, i, -at(weights, i));
        return false;
      }
      if (independent) {
        active.remainder(this.direction);
        addScaled(this.point, -length, this.direction, width);
      }
      addScaled(multipliers, -length, weights, active.count);
      multiplier += length;
      if (leaving < 0) {
        put(multipliers, active.count, multiplier);
        active.append(this.entering, distance);
        return true;
      }
      active.remove(leaving);
      for (let i = leaving; i < active.count; i++) put(multipliers, i, at(multipliers, i + 1));
    }
  }
}
