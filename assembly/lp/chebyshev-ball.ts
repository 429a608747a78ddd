import { at, offset, padded, put, reals } from "../dense/memory";
import { clear, copy, copyPrefix } from "../dense/vector";
import { ActiveSetLp, LpOutcome } from "./active-set-lp";

/** The Chebyshev ball of half-spaces: max r subject to a x + r <= b. A negative radius means that they do not meet. */
@unmanaged
export class ChebyshevBall {
  dimension: i32;
  lp: ActiveSetLp;
  centre: usize;
  private objective: usize;

  constructor(dimension: i32) {
    this.dimension = dimension;
    this.lp = new ActiveSetLp(dimension + 1);
    this.centre = reals(padded(dimension + 1));
    this.objective = reals(padded(dimension + 1));
    put(this.objective, dimension, 1);
  }

  /** Takes unit rows [a, b] of padded width. Returns the radius, up to `cap`, or NaN if the LP stalls. */
  inscribe(rows: usize, count: i32, cap: f64): f64 {
    const lp = this.lp;
    const dimension = this.dimension;
    const width = lp.width;
    let radius = cap;
    lp.clear(count);
    lp.count = count;
    copy(lp.A, rows, count * width);
    for (let i = 0; i < count; i++) {
      const bound = offset(lp.row(i), dimension);
      radius = min(radius, at(bound, 0));
      put(lp.b, i, at(bound, 0));
      put(bound, 0, 1);
    }
    clear(this.centre, width);
    put(this.centre, dimension, radius);
    lp.start(this.centre);
    const outcome = lp.maximize(this.objective, cap);
    if (outcome == LpOutcome.Stalled) return NaN;
    if (outcome == LpOutcome.Optimal) lp.polish();
    else lp.advance((cap - at(lp.point, dimension)) / at(lp.direction, dimension));
    copyPrefix(this.centre, lp.point, dimension);
    return outcome == LpOutcome.Optimal ? at(lp.point, dimension) : cap;
  }
}
