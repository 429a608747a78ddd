// Entry points for a function on a mesh of time and space, under a differential equation.
import { at, put } from "../dense/memory";
import { Tape } from "../formulas/tape";
import { descend } from "./descent";
import { Rates } from "./rates";

/** Far above the rounding of a rate, as a share of its terms' sizes. */
const SLACK: f64 = 1e-9;

export function createRates(tape: Tape, points: usize, corners: usize, count: i32): Rates {
  return new Rates(tape, points, corners, count);
}

export function recordsOf(rates: Rates): usize {
  return rates.shapeOf(0);
}

/** For each cell, a bound above the rate of V. It is NaN if the equation may not be defined there. */
export function boundRates(rates: Rates, values: usize, bounds: usize): void {
  const axes = rates.axes;
  for (let cell = 0; cell < rates.count; cell++) {
    const shared = rates.measure(cell, values);
    let most = -Infinity;
    let steepness: f64 = 0;
    let speed: f64 = 1;
    for (let v = 0; v <= axes; v++) most = max(most, rates.along(cell, v));
    for (let j = 0; j < axes; j++) steepness += abs(at(rates.slopes, j));
    for (let k = 0; k < axes * axes - 1; k++) speed = max(speed, abs(at(rates.fieldsOf(cell), k)));
    put(bounds, cell, shared + most + SLACK * (steepness * speed + abs(shared)));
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
