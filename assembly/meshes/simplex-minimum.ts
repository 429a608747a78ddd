// The least value of an affine function on the part of a simplex where some others are positive.
import { at, reals } from "../dense/memory";
import { negativeCorners, positiveCorners, ROW_BYTES, ROW_WIDTH } from "./corners";

/** Each function is a row of its values at the corners. The first is the one that is made least. */
@unmanaged
export class SimplexMinimum {
  /** What it must be below, to count; and then the least found. */
  best: f64 = 0;
  corners: i32;
  /** The rows at each depth of the search. */
  stack: usize;

  constructor(corners: i32, mostRows: i32) {
    this.corners = corners;
    this.stack = reals((mostRows * corners + 2) * mostRows * ROW_WIDTH);
  }


  @inline
  row(index: i32): usize {
    return this.stack + <usize>index * ROW_BYTES;
  }

  /** True if it found a lower value than the best. */
  @inline
  lower(rows: i32): bool {
    const before = this.best;
    this.search(this.stack, <usize>rows * ROW_BYTES);
    return this.best < before;
  }

  /** Cuts the simplex in two where an edge crosses the first row that has both signs, until none has. */
  private search(table: usize, bytes: usize): void {
    const corners = this.corners;
    const all = (1 << corners) - 1;
    const isWide = corners > 4;
    let crossed: usize = 0;
    let unmet = 0;
    for (let row = table + bytes - ROW_BYTES; row > table; row -= ROW_BYTES) {
      if (!(positiveCorners(row, isWide) & all)) return;
      const negative = negativeCorners(row, isWide) & all;
      crossed = select(row, crossed, negative);
      unmet |= negative;
    }
    const lowest = extremeCorner(table, corners, 1);
    const least = at(table, lowest);
    if (!(least < this.best)) return;
    if (!((unmet >> lowest) & 1)) {
      this.best = least;
      return;
    }
    const below = extremeCorner(crossed, corners, 1);
    const above = extremeCorner(crossed, corners, -1);
    const share = at(crossed, below) / (at(crossed, below) - at(crossed, above));
    // After an overflow, the whole simplex counts.
    if (isNaN(share) || !(at(crossed, above) > 0)) {
      this.best = least;
      return;
    }
    for (let side = 0; side < 2; side++) {
      const moved = i64x2.splat(side == 0 ? below : above);
      const first = i64x2.eq(moved, i64x2(0, 1));
      const second = i64x2.eq(moved, i64x2(2, 3));
      for (let row = table; row < table + bytes; row += ROW_BYTES) {
        const entry = f64x2.splat(row == crossed ? 0 : at(row, below) + share * (at(row, above) - at(row, below)));
        v128.store(row + bytes, v128.bitselect(entry, v128.load(row), first));
        v128.store(row + bytes, v128.bitselect(entry, v128.load(row, 16), second), 16);
        if (isWide)
          v128.store(row + bytes, v128.bitselect(entry, v128.load(row, 32), i64x2.eq(moved, i64x2(4, 5))), 32);
      }
      this.search(table + bytes, bytes);
    }
  }
}

/** The first corner at which a row, times a sign, is least. */
@inline
function extremeCorner(row: usize, corners: i32, sign: f64): i32 {
  let best = 0;
  for (let v = 1; v < corners; v++) best += (v - best) & -(<i32>(sign * at(row, v) < sign * at(row, best)));
  return best;
}
