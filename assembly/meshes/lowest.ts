// The least value of an affine function on the part of a simplex where some others are positive.
import { at, offset, put, reals } from "../dense/memory";

/** Each function is a row of its values at the corners. The first is the one that is made least. */
@unmanaged
export class Lowest {
  /** What it must be below, to count; and then the least found. */
  best: f64 = 0;
  corners: i32;
  /** The rows at each depth of the search. */
  stack: usize;

  constructor(corners: i32, mostRows: i32) {
    this.corners = corners;
    this.stack = reals((mostRows * corners + 2) * mostRows * corners);
  }


  @inline
  row(index: i32): usize {
    return offset(this.stack, index * this.corners);
  }

  /** True if it found a lower value than the best. */
  @inline
  lower(rows: i32): bool {
    const before = this.best;
    this.search(this.stack, rows);
    return this.best < before;
  }

  /** Cuts the simplex in two where an edge crosses the first row that has both signs, until none has. */
  private search(table: usize, rows: i32): void {
    const corners = this.corners;
    let least = Infinity;
    let lowest = 0;
    for (let v = 0; v < corners; v++) {
      if (at(table, v) < least) lowest = v;
      least = min(least, at(table, v));
    }
    if (!(least < this.best)) return;
    let crossed = 0;
    let isMet = true;
    for (let r = rows - 1; r > 0; r--) {
      let low = Infinity;
      let high = -Infinity;
      for (let v = 0; v < corners; v++) {
        low = min(low, at(table, r * corners + v));
        high = max(high, at(table, r * corners + v));
      }
      if (high <= 0) return;
      if (low < 0) crossed = r;
      if (at(table, r * corners + lowest) < 0) isMet = false;
    }
    if (isMet) {
      this.best = least;
      return;
    }
    const row = offset(table, crossed * corners);
    let below = 0;
    let above = 0;
    for (let v = 1; v < corners; v++) {
      if (at(row, v) < at(row, below)) below = v;
      if (at(row, v) > at(row, above)) above = v;
    }
    const share = at(row, below) / (at(row, below) - at(row, above));
    const part = offset(table, rows * corners);
    for (let side = 0; side < 2; side++) {
      const moved = side == 0 ? below : above;
      for (let r = 0; r < rows; r++) {
        const from = offset(table, r * corners);
        for (let v = 0; v < corners; v++) put(part, r * corners + v, at(from, v));
        put(
          part,
          r * corners + moved,
          r == crossed ? 0 : at(from, below) + share * (at(from, above) - at(from, below)),
        );
      }
      this.search(part, rows);
    }
  }
}
