// The end of a ratio test in which each of two lanes has kept its two largest inverse steps, and the first one's row.
import { swapped } from "../dense/vector";


@inline
export function firstInverseStep(first: v128): f64 {
  return f64x2.extract_lane(f64x2.pmax(first, swapped(first)), 0);
}


@inline
export function secondInverseStep(first: v128, second: v128): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.pmin(first, swapped(first)), f64x2.pmax(second, swapped(second))), 0);
}


@inline
export function blockingRow(first: v128, rows: v128): i32 {
  return i32x4.extract_lane(v128.bitselect(rows, swapped(rows), f64x2.ge(first, swapped(first))), 0);
}
