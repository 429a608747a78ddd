// Entry points for a function on a mesh of time and space, under a differential equation.
import { at, put } from "../dense/memory";
import { Lineariser } from "../formulas/linearise";
import { Tape } from "../formulas/tape";
import { RATE_TOL } from "../tolerances";
import { descend } from "./descent";
import { errorsOf, fieldOf, Rates, shapeOf } from "./rates";

export function createRates(tape: Tape, points: usize, pointCount: i32, corners: usize, count: i32): Rates {
  return new Rates(new Lineariser(tape, points, pointCount), tape.inputs, points, corners, count);
}

/** Writes each cell's record with no padding: by axis for the slopes, and by corner for the state's rates. */
export function copyRecords(rates: Rates, target: usize): void {
  const axes = rates.axes;
  for (let cell = 0, k = 0; cell < rates.count; cell++) {
    const record = rates.recordOf(cell, axes);
    for (let j = 0; j < axes; j++) for (let v = 0; v <= axes; v++) put(target, k++, at(shapeOf(record, axes, v), j));
    for (let v = 0; v <= axes; v++)
      for (let j = 1; j < axes; j++) put(target, k++, at(fieldOf(record, axes, j - 1), v));
    for (let j = 0; j < axes; j++) put(target, k++, at(errorsOf(record, axes), j));
  }
}

/** For each cell, a bound above the rate of V. It is NaN if the equation may not be defined there. */
export function boundRates(rates: Rates, values: usize, bounds: usize): void {
  const axes = rates.axes;
  for (let cell = 0; cell < rates.count; cell++) {
    const record = rates.recordOf(cell, axes);
    const shared = rates.measure(record, rates.cornersOf(cell, axes), values, axes);
    let most = -Infinity;
    let steepness: f64 = 0;
    let speeds = f64x2.splat(1);
    for (let v = 0; v <= axes; v++) most = max(most, at(rates.along, v));
    for (let j = 0; j < axes; j++) steepness += abs(at(rates.slopes, j));
    // A rate that is NaN has made `shared` so.
    for (let pair = fieldOf(record, axes, 0), end = errorsOf(record, axes); pair < end; pair += 16)
      speeds = f64x2.pmax(speeds, f64x2.abs(v128.load(pair)));
    const speed = max(f64x2.extract_lane(speeds, 0), f64x2.extract_lane(speeds, 1));
    put(bounds, cell, shared + most + RATE_TOL * (steepness * speed + abs(shared)));
  }
}

export function descendValues(
  rates: Rates,
  values: usize,
  points: i32,
  lower: usize,
  upper: usize,
  fall: f64,
  room: f64,
  iterations: i32,
  parts: usize,
): i32 {
  return descend({ rates, points, lower, upper, fall, room, worst: 0 }, values, parts, iterations);
}
