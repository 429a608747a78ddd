import { at, intAt, integers, offset, padded, put, putInt, reals } from "../dense/memory";
import { multiplyAdd, swapped } from "../dense/vector";
import { countWork } from "../host";

/**
 * Stores rows in blocks of four, column by column, so that one test rejects most regions. `starts` has each region's
 * first row, and the end. Returns a list of addresses: the first block, and the end of each region's blocks.
 */
export function createBlocks(rows: usize, starts: usize, regionCount: i32, dimension: i32): usize {
  const blockSize = 4 * (dimension + 1);
  const blocks = reals(((intAt(starts, regionCount) >> 2) + regionCount) * blockSize);
  const ends = integers(regionCount + 1);
  putInt(ends, 0, <i32>blocks);
  let end = blocks;
  for (let region = 0; region < regionCount; region++) {
    const first = intAt(starts, region);
    const count = intAt(starts, region + 1) - first;
    // The last block repeats the last row.
    for (let i = 0; i < ((count + 3) & ~3); i++) {
      const row = offset(rows, (first + min(i, count - 1)) * padded(dimension + 1));
      const lane = offset(end, i & 3);
      put(lane, 0, -at(row, dimension));
      for (let j = 0; j < dimension; j++) put(lane, 4 * (j + 1), at(row, j));
      if ((i & 3) == 3) end = offset(end, blockSize);
    }
    putInt(ends, region + 1, <i32>end);
  }
  return ends;
}

/**
 * For each point, finds the region that it breaks least, if by no more than the tolerance: the first that holds it.
 * Writes the region or -1, and the largest excess over its rows. `members` lists the regions to try, or is 0 for all.
 */
export function locatePoints(
  ends: usize,
  members: usize,
  regionCount: i32,
  dimension: i32,
  points: usize,
  pointCount: i32,
  tolerance: f64,
  regions: usize,
  excesses: usize,
): void {
  const blockSize = 4 * (dimension + 1);
  for (let k = 0; k < pointCount; k++) {
    countWork(regionCount * blockSize);
    const point = offset(points, k * padded(dimension));
    let best = f64x2.splat(tolerance);
    let found = -1;
    for (let i = 0; i < regionCount; i++) {
      const region = members ? intAt(members, i) : i;
      let block = <usize>intAt(ends, region);
      const stop = <usize>intAt(ends, region + 1);
      let worst = f64x2.splat(-Infinity);
      for (; block < stop; block = offset(block, blockSize)) {
        let low = v128.load(block);
        let high = v128.load(block, 16);
        for (let j = 0, column = block + 32; j < dimension; j++, column += 32) {
          const coordinate = v128.load64_splat(offset(point, j));
          low = multiplyAdd(low, column, coordinate);
          high = multiplyAdd(high, column + 16, coordinate);
        }
        if (!i64x2.all_true(v128.and(f64x2.le(low, best), f64x2.le(high, best)))) break;
        worst = f64x2.pmax(worst, f64x2.pmax(low, high));
      }
      if (block == stop) {
        found = region;
        best = f64x2.pmax(worst, swapped(worst));
        if (f64x2.extract_lane(best, 0) <= 0) break;
      }
    }
    putInt(regions, k, found);
    put(excesses, k, f64x2.extract_lane(best, 0));
  }
}
