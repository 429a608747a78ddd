import { at, intAt, offset, padded, put, reals } from "../dense/memory";
import { copy } from "../dense/vector";
import { ActiveSetLp, LpOutcome } from "../lp/active-set-lp";
import { ChebyshevBall } from "../lp/chebyshev-ball";
import { ZERO_TOL } from "../tolerances";
import { Extremes, longestOf } from "./extremes";

/** Writes each region's Chebyshev centre and radius, up to 1. Rows have unit length. */
export function centreRegions(
  rows: usize,
  starts: usize,
  regionCount: i32,
  dimension: i32,
  centres: usize,
  radii: usize,
): void {
  const ball = new ChebyshevBall(dimension);
  for (let region = 0; region < regionCount; region++) {
    const first = intAt(starts, region);
    const own = offset(rows, first * padded(dimension + 1));
    put(radii, region, ball.inscribe(own, intAt(starts, region + 1) - first, 1));
    copy(offset(centres, region * padded(dimension)), ball.centre, padded(dimension));
  }
}

/**
 * Writes the box around all regions, as the largest value of each coordinate and then of its negative.
 * Returns the first region that is unbounded, or -1.
 */
export function boundRegions(
  rows: usize,
  starts: usize,
  regionCount: i32,
  dimension: i32,
  centres: usize,
  extents: usize,
): i32 {
  const rowWidth = padded(dimension + 1);
  const lp = new ActiveSetLp(dimension);
  const extremes = new Extremes(dimension, dimension + longestOf(starts, regionCount));
  const axes = reals(dimension * rowWidth);
  const objective = reals(lp.width);
  for (let j = 0; j < dimension; j++) put(axes, j * rowWidth + j, 1);
  for (let k = 0; k < 2 * dimension; k++) put(extents, k, -Infinity);
  let size: f64 = 0;
  for (let region = 0; region < regionCount; region++) {
    const first = intAt(starts, region);
    const end = intAt(starts, region + 1);
    const centre = offset(centres, region * lp.width);
    extremes.start(centre, dimension + end - first);
    for (let j = 0; j < dimension; j++) extremes.addObjective(offset(axes, j * rowWidth));
    for (let i = first; i < end; i++) extremes.addSide(offset(rows, i * rowWidth), 1);
    lp.clear(end - first);
    for (let k = 0; k < 2 * dimension; k++) {
      const axis = k % dimension;
      const sign: f64 = k < dimension ? 1 : -1;
      // Most regions are within the box so far, but for rounding.
      const goal = at(extents, k) + ZERO_TOL * (at(extents, axis) + at(extents, dimension + axis));
      if (region > 0 && extremes.bound(axis, sign, goal, 2 * size) <= goal) continue;
      if (lp.count == 0) {
        for (let i = first; i < end; i++) lp.add(offset(rows, i * rowWidth), 1);
        lp.start(centre);
      }
      put(objective, axis, sign);
      if (lp.maximize(objective, Infinity) == LpOutcome.Unbounded) return region;
      put(extents, k, max(at(extents, k), sign * at(lp.point, axis)));
      size = max(size, abs(at(extents, k)));
      put(objective, axis, 0);
    }
  }
  return -1;
}
