// Moves a function's values until it falls on each cell and keeps its bounds, by limited-memory BFGS on the sum of the
// squares of what is missed. That sum is convex. No proof rests on this.
import { at, intAt, offset, padded, put, reals } from "../dense/memory";
import { addScaled, clear, copy, dot, setScaled } from "../dense/vector";
import { poll } from "../host";
import { Rates } from "./rates";

const MEMORY = 8;
const MAX_HALVINGS = 30;
/** It gives up once this many iterations leave more than a share of the sum. */
const PATIENCE = 100;
const LEFT: f64 = 0.8;
/** It is done once each condition holds by this share of its margin. */
const ENOUGH: f64 = 0.3;

/** V must fall by `fall` in a unit of time, and keep `room` from its bounds. */
@unmanaged
export class Demands {
  rates: Rates;
  points: i32;
  lower: usize;
  upper: usize;
  fall: f64;
  room: f64;
  /** The largest miss of the last sum, as a share of its margin. */
  worst: f64;
}

/** Writes the gradient, and each cell's part of the sum. */
function missed(demands: Demands, values: usize, gradient: usize, parts: usize, pulls: usize): f64 {
  const rates = demands.rates;
  const axes = rates.axes;
  let total: f64 = 0;
  let worst: f64 = 0;
  for (let k = 0; k < demands.points; k++) {
    const value = at(values, k);
    const miss = max(0, value + demands.room - at(demands.upper, k));
    const lack = max(0, at(demands.lower, k) + demands.room - value);
    put(gradient, k, miss - lack);
    total += miss * miss + lack * lack;
    worst = max(worst, max(miss, lack) / demands.room);
  }
  for (let cell = 0; cell < rates.count; cell++) {
    const shared = rates.measure(cell, values) + demands.fall;
    const crossing = rates.crossingOf(cell);
    let part: f64 = 0;
    let sum: f64 = 0;
    for (let v = 0; v <= axes; v++) {
      const miss = shared + rates.along(cell, v);
      if (!(miss > 0)) continue;
      if (sum == 0) clear(pulls, padded(axes));
      const pull = miss * crossing * crossing;
      worst = max(worst, miss / demands.fall);
      part += miss * pull;
      sum += pull;
      for (let j = 1; j < axes; j++)
        put(pulls, j, at(pulls, j) + pull * at(rates.fieldsOf(cell), v * (axes - 1) + j - 1));
    }
    put(parts, cell, part);
    if (sum == 0) continue;
    total += part;
    const corners = rates.cornersOf(cell);
    for (let j = 0; j < axes; j++) {
      const pull = j == 0 ? sum : at(pulls, j) + sum * copysign(at(rates.errorsOf(cell), j - 1), at(rates.slopes, j));
      const row = offset(rates.shapeOf(cell), j * (axes + 1));
      for (let v = 0; v <= axes; v++)
        put(gradient, intAt(corners, v), at(gradient, intAt(corners, v)) + pull * at(row, v));
    }
  }
  demands.worst = worst;
  return total / 2;
}

/** Gives the iterations taken. */
export function descend(demands: Demands, values: usize, parts: usize, iterations: i32): i32 {
  const width = padded(demands.points);
  const steps = reals(MEMORY * width);
  const changes = reals(MEMORY * width);
  const curvatures = reals(MEMORY);
  const weights = reals(MEMORY);
  const gradient = reals(width);
  const direction = reals(width);
  const pulls = reals(demands.rates.axes);
  let loss = missed(demands, values, gradient, parts, pulls);
  let earlier = Infinity;
  let stored = 0;
  let done = 0;
  for (; done < iterations && demands.worst > 1 - ENOUGH; done++) {
    if (done % PATIENCE == 0) {
      if (loss > LEFT * earlier) break;
      earlier = loss;
    }
    poll();
    setScaled(direction, -1, gradient, width);
    const oldest = max(0, stored - MEMORY);
    for (let k = stored - 1; k >= oldest; k--) {
      const slot = k % MEMORY;
      put(weights, slot, dot(offset(steps, slot * width), direction, width) / at(curvatures, slot));
      addScaled(direction, -at(weights, slot), offset(changes, slot * width), width);
    }
    const latest = offset(changes, (max(0, stored - 1) % MEMORY) * width);
    setScaled(
      direction,
      stored > 0 ? at(curvatures, (stored - 1) % MEMORY) / dot(latest, latest, width) : 0.05,
      direction,
      width,
    );
    for (let k = oldest; k < stored; k++) {
      const slot = k % MEMORY;
      const back = dot(offset(changes, slot * width), direction, width) / at(curvatures, slot);
      addScaled(direction, at(weights, slot) - back, offset(steps, slot * width), width);
    }

    const step = offset(steps, (stored % MEMORY) * width);
    const change = offset(changes, (stored % MEMORY) * width);
    const slope = dot(gradient, direction, width);
    const before = loss;
    copy(change, gradient, width);
    let length: f64 = 1;
    addScaled(values, 1, direction, width);
    for (let k = 0; k < MAX_HALVINGS; k++) {
      loss = missed(demands, values, gradient, parts, pulls);
      if (loss <= before + 1e-4 * length * slope) break;
      length /= 2;
      addScaled(values, -length, direction, width);
    }
    if (!(loss < before)) break;
    setScaled(step, length, direction, width);
    setScaled(change, -1, change, width);
    addScaled(change, 1, gradient, width);
    put(curvatures, stored % MEMORY, dot(step, change, width));
    stored = at(curvatures, stored % MEMORY) > 0 ? stored + 1 : 0;
  }
  return done;
}
