import { multiply } from "../dense/matrix";
import { at, intAt, integers, offset, put, putInt, reals } from "../dense/memory";
import { addScaled, copy } from "../dense/vector";
import { countWork } from "../host";
import { ORTHOGONAL_TOL, PRIM_TOL, TIE_TOL } from "../tolerances";
import { ActiveSetLp, LpOutcome } from "./active-set-lp";

/** The working set is kept for the next objective while it has fewer rows than this for each variable. */
const KEPT_ROWS = 16;

/**
 * LPs with far more rows than variables, by constraint generation. A walk along a finely faceted boundary visits every
 * vertex on its way, whereas each row that is added here about halves the distance that is left.
 */
@unmanaged
export class RowGeneration {
  /** The LP on the working set. */
  working: ActiveSetLp;
  /** For each of its rows, the index among all. */
  sources: usize;
  private all: ActiveSetLp;
  private isWorking: usize;
  private rates: usize;
  private ray: usize;

  /** `all` has every row, and has been started at a feasible point. */
  constructor(all: ActiveSetLp) {
    this.all = all;
    this.working = new ActiveSetLp(all.dimension);
    this.sources = integers(all.count);
    this.isWorking = integers(all.count);
    this.rates = reals(all.count + 1);
    this.ray = reals(all.width);
    this.working.clear(all.count + 1);
  }

  maximize(objective: usize): LpOutcome {
    const all = this.all;
    const working = this.working;
    if (working.count > KEPT_ROWS * all.dimension) {
      for (let i = 0; i < working.count; i++) putInt(this.isWorking, intAt(this.sources, i), 0);
      working.count = 0;
    }
    while (true) {
      working.start(all.point);
      const outcome = working.maximize(objective, Infinity);
      if (outcome == LpOutcome.Stalled) return outcome;
      if (outcome == LpOutcome.Optimal) working.polish();
      const row = this.firstBroken(outcome == LpOutcome.Unbounded);
      if (row < 0) return outcome;
      putInt(this.isWorking, row, 1);
      putInt(this.sources, working.count, row);
      copy(working.row(working.count), all.row(row), all.width);
      put(working.b, working.count++, at(all.b, row));
    }
  }

  /** The first other row that is broken on the way from the start to the working optimum, or along its ray; or -1. */
  private firstBroken(isUnbounded: bool): i32 {
    const all = this.all;
    const rates = this.rates;
    const slack = all.slack;
    countWork(all.count * all.dimension);
    copy(this.ray, isUnbounded ? this.working.direction : this.working.point, all.width);
    if (!isUnbounded) addScaled(this.ray, -1, all.point, all.width);
    multiply(rates, all.A, all.count, all.width, this.ray);
    const least = f64x2.splat(isUnbounded ? ORTHOGONAL_TOL : PRIM_TOL);
    let inverseStep: f64 = isUnbounded ? 0 : 1;
    let first = -1;
    for (let pair = 0, count = all.count; pair < count; pair += 2) {
      const rooms = f64x2.add(v128.load(offset(slack, pair)), f64x2.splat(TIE_TOL));
      const limits = f64x2.add(f64x2.mul(f64x2.splat(inverseStep), rooms), least);
      const broken = i64x2.bitmask(f64x2.gt(v128.load(offset(rates, pair)), limits));
      for (let i = pair, lanes = broken; lanes; i++, lanes >>= 1) {
        const own = at(rates, i) / (at(slack, i) + TIE_TOL);
        if (!(lanes & 1) || own <= inverseStep || intAt(this.isWorking, i)) continue;
        inverseStep = own;
        first = i;
      }
    }
    return first;
  }
}
