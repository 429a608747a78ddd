// Formulas on a simplex, as the affine function through their values at its corners, and a bound on what that misses.
import { at, intAt, offset, put } from "../dense/memory";
import { Tape } from "./tape";

/** Covers the rounding of the sums here, and of the corners, which are means of numbers of one sign. */
const ROUNDING: f64 = 1e-14;

/**
 * Writes a row of `values` for each corner, and an entry of `errors` for each output. False if some are not defined.
 * By the mean value theorem the error is a mean of slopes times offsets from the corners. The offsets' mean is zero, so
 * only the slopes' spread counts; and their mean size is at most half the simplex's width.
 */
export function linearise(tape: Tape, points: usize, corners: usize, values: usize, errors: usize): bool {
  const inputs = tape.inputs;
  const outputs = tape.outputs;
  for (let j = 0; j < inputs; j++) {
    let low = Infinity;
    let high = -Infinity;
    for (let v = 0; v <= inputs; v++) {
      const entry = at(points, intAt(corners, v) * inputs + j);
      low = min(low, entry);
      high = max(high, entry);
    }
    tape.bound(j, low - ROUNDING * abs(low), high + ROUNDING * abs(high));
  }
  tape.enclose(true);
  for (let i = 0; i < outputs; i++) {
    let error: f64 = 0;
    for (let j = 0; j < inputs; j++) {
      const slope = tape.enclosure(outputs + i * inputs + j);
      const side = tape.interval(j);
      error +=
        0.25 * widthOf(slope) * widthOf(side) +
        ROUNDING * (abs(at(slope, 0)) + abs(at(slope, 1))) * (1 + abs(at(side, 1)));
    }
    const range = widthOf(tape.enclosure(i));
    put(errors, i, error < range ? error : range);
    if (isNaN(range)) return false;
  }
  for (let v = 0; v <= inputs; v++) {
    const point = offset(points, intAt(corners, v) * inputs);
    for (let j = 0; j < inputs; j++) tape.bound(j, at(point, j), at(point, j));
    tape.enclose(false);
    for (let i = 0; i < outputs; i++) {
      const value = tape.enclosure(i);
      put(values, v * outputs + i, at(value, 0));
      put(errors, i, at(errors, i) + widthOf(value) + ROUNDING * (1 + abs(at(value, 0))));
      if (isNaN(at(errors, i))) return false;
    }
  }
  return true;
}


@inline
function widthOf(interval: usize): f64 {
  return at(interval, 1) - at(interval, 0);
}
