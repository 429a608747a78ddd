// Formulas on a simplex, as the affine function through their values at its corners, and a bound on what that misses.
import { allocate, at, intAt, offset, put, reals } from "../dense/memory";
import { sumLanes } from "../dense/vector";
import { LINEARISATION_TOL } from "../tolerances";
import { widened } from "./interval";
import { Tape } from "./tape";


@unmanaged
export class Lineariser {
  private tape: Tape;
  private points: usize;
  /** A byte for each point. Cells share their corners, so each is measured once. */
  private isKnown: usize;
  /** For each point and output, the value and the width of its interval. */
  private known: usize;

  constructor(tape: Tape, points: usize, pointCount: i32) {
    this.tape = tape;
    this.points = points;
    this.isKnown = allocate(pointCount);
    this.known = reals(2 * pointCount * tape.outputs);
  }

  /**
   * For each output, writes a row of its values at the corners, and an entry of `errors`. False if some are not defined.
   * By the mean value theorem the error is a mean of slopes times offsets from the corners. The offsets' mean is zero, so
   * only the slopes' spread counts; and their mean size is at most half the simplex's width.
   */
  linearise(corners: usize, values: usize, width: i32, errors: usize): bool {
    const tape = this.tape;
    const inputs = tape.inputs;
    const outputs = tape.outputs;
    for (let v = 0; v <= inputs; v++) if (!load<u8>(this.isKnown + intAt(corners, v))) this.measure(intAt(corners, v));
    for (let j = 0; j < inputs; j++) {
      let low = f64x2.splat(Infinity);
      let high = f64x2.splat(-Infinity);
      for (let v = 0; v <= inputs; v++) {
        const entry = v128.load64_splat(offset(this.points, intAt(corners, v) * inputs + j));
        low = f64x2.pmin(low, entry);
        high = f64x2.pmax(high, entry);
      }
      v128.store(tape.interval(j), widened(v128.shuffle<f64>(low, high, 0, 2), LINEARISATION_TOL));
    }
    tape.enclose(true);
    for (let i = 0; i < outputs; i++) {
      let error: f64 = 0;
      for (let j = 0; j < inputs; j++) {
        const slope = tape.enclosure(outputs + i * inputs + j);
        const side = tape.interval(j);
        error +=
          0.25 * widthOf(slope) * widthOf(side) +
          LINEARISATION_TOL * sumLanes(f64x2.abs(v128.load(slope))) * (1 + abs(at(side, 1)));
      }
      const range = widthOf(tape.enclosure(i));
      if (!(error < range)) error = range;
      for (let v = 0; v <= inputs; v++) {
        const known = offset(this.known, 2 * (intAt(corners, v) * outputs + i));
        put(values, i * width + v, at(known, 0));
        error = error + at(known, 1) + LINEARISATION_TOL * (1 + abs(at(known, 0)));
      }
      put(errors, i, error);
      if (isNaN(error)) return false;
    }
    return true;
  }

  private measure(point: i32): void {
    const tape = this.tape;
    for (let j = 0; j < tape.inputs; j++) {
      const entry = at(this.points, point * tape.inputs + j);
      tape.bound(j, entry, entry);
    }
    tape.enclose(false);
    for (let i = 0; i < tape.outputs; i++) {
      const known = offset(this.known, 2 * (point * tape.outputs + i));
      put(known, 0, at(tape.enclosure(i), 0));
      put(known, 1, widthOf(tape.enclosure(i)));
    }
    store<u8>(this.isKnown + point, 1);
  }
}


@inline
function widthOf(interval: usize): f64 {
  return at(interval, 1) - at(interval, 0);
}
