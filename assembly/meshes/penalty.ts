// A quadratic penalty on a function's values: it must decrease on each cell, and keep its bounds.
import { at, intAt, offset, put } from "../dense/memory";
import { errorsOf, fieldOf, Rates, shapeOf } from "./rates";

/** V must decrease by `fall` in a unit of time, and keep `room` from its bounds. */
@unmanaged
export class PenaltyProblem {
  rates: Rates;
  points: i32;
  lower: usize;
  upper: usize;
  fall: f64;
  room: f64;
  /** The largest violation of the last sum, as a share of its margin. */
  worst: f64;
}

/** Gives half the sum. Writes its gradient, and each cell's part of the sum. */
export function penalty(problem: PenaltyProblem, values: usize, gradient: usize, parts: usize): f64 {
  let total: f64 = 0;
  let worst: f64 = 0;
  for (let k = 0; k < problem.points; k++) {
    const value = at(values, k);
    const excess = positivePart(value + problem.room - at(problem.upper, k));
    const shortfall = positivePart(at(problem.lower, k) + problem.room - value);
    put(gradient, k, excess - shortfall);
    total += excess * excess + shortfall * shortfall;
    if (excess > worst) worst = excess;
    if (shortfall > worst) worst = shortfall;
  }
  problem.worst = worst / problem.room;
  const axes = problem.rates.axes;
  if (axes == 2) return addCells(problem, values, gradient, parts, total, 2) / 2;
  if (axes == 3) return addCells(problem, values, gradient, parts, total, 3) / 2;
  return addCells(problem, values, gradient, parts, total, 4) / 2;
}


@inline
function positivePart(value: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(0), f64x2.splat(value)), 0);
}


@inline
function addCells(problem: PenaltyProblem, values: usize, gradient: usize, parts: usize, total: f64, axes: i32): f64 {
  const rates = problem.rates;
  const along = rates.along;
  const slopes = rates.slopes;
  const zero = f64x2.splat(0);
  let worst = zero;
  for (let cell = 0, count = rates.count; cell < count; cell++) {
    const record = rates.recordOf(cell, axes);
    const corners = rates.cornersOf(cell, axes);
    const shared = f64x2.splat(rates.measure(record, corners, values, axes) + problem.fall);
    const first = f64x2.pmax(zero, f64x2.add(shared, v128.load(along)));
    const second = f64x2.pmax(zero, f64x2.add(shared, axes > 2 ? v128.load(along, 16) : v128.load64_splat(along, 16)));
    const third = axes > 3 ? f64x2.pmax(zero, f64x2.add(shared, v128.load64_splat(along, 32))) : zero;
    const most = f64x2.pmax(f64x2.pmax(first, second), third);
    put(parts, cell, 0);
    if (!v128.any_true(most)) continue;
    worst = f64x2.pmax(worst, most);

    const errors = errorsOf(record, axes);
    const crossing = v128.load64_splat(offset(errors, axes - 1));
    const a = f64x2.mul(f64x2.mul(first, crossing), crossing);
    const b = f64x2.mul(f64x2.mul(second, crossing), crossing);
    const c = f64x2.mul(f64x2.mul(third, crossing), crossing);
    const part = sumCorners(f64x2.mul(first, a), f64x2.mul(second, b), f64x2.mul(third, c), axes);
    put(parts, cell, part);
    total += part;
    const sum = sumCorners(a, b, c, axes);
    const x = bySlope(0, record, axes, slopes, sum, a, b, c);
    const y = axes > 2 ? bySlope(1, record, axes, slopes, sum, a, b, c) : 0;
    const z = axes > 3 ? bySlope(2, record, axes, slopes, sum, a, b, c) : 0;
    for (let v = 0; v <= axes; v++) {
      const entry = offset(gradient, intAt(corners, v));
      const shape = shapeOf(record, axes, v);
      let value = at(entry, 0) + sum * at(shape, 0) + x * at(shape, 1);
      if (axes > 2) value += y * at(shape, 2);
      if (axes > 3) value += z * at(shape, 3);
      put(entry, 0, value);
    }
  }
  problem.worst = max(problem.worst, max(f64x2.extract_lane(worst, 0), f64x2.extract_lane(worst, 1)) / problem.fall);
  return total;
}


@inline
function sumCorners(first: v128, second: v128, third: v128, axes: i32): f64 {
  let sum = f64x2.extract_lane(first, 0) + f64x2.extract_lane(first, 1) + f64x2.extract_lane(second, 0);
  if (axes > 2) sum += f64x2.extract_lane(second, 1);
  return axes > 3 ? sum + f64x2.extract_lane(third, 0) : sum;
}

/** The sum's derivative by the slope along one state, from its derivatives by the rates at the corners. */
@inline
function bySlope(state: i32, record: usize, axes: i32, slopes: usize, sum: f64, a: v128, b: v128, c: v128): f64 {
  const field = fieldOf(record, axes, state);
  const moved = sumCorners(
    f64x2.mul(a, v128.load(field)),
    f64x2.mul(b, v128.load(field, 16)),
    f64x2.mul(c, v128.load(field, 32)),
    axes,
  );
  return moved + sum * copysign(at(errorsOf(record, axes), state), at(slopes, state + 1));
}
