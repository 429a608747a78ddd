// Shows that a quadratic form z'Mz is negative on a simplex, or that at each point one of two forms is.
//
// At z = sum l_i v_i the form is sum l_i l_j v_i'M v_j, a mean of these Bernstein coefficients, so the largest bounds it.
// Two forms pass if some mean of the two does (the S-procedure). Where that does not decide, an edge is halved.
import { multiplyInline } from "../dense/matrix";
import { at, offset, padded, reals } from "../dense/memory";
import { addScaled, copy, dot, swapped } from "../dense/vector";

export const enum Sign {
  Negative,
  /** `witness` is a point at which no form is negative. */
  NotNegative,
  /** The splits ran out near `witness`. */
  Undecided,
}

const MAX_DEPTH = 160;
/** From this depth, every other split halves the longest edge, so that simplices cannot stay long. */
const CAUTIOUS_DEPTH = 40;

/** It may run past the end, into the next level, which is free. */
@inline
function copyInFours(target: usize, source: usize, length: i32): void {
  for (const end = offset(target, length); target < end; target += 64, source += 64) {
    v128.store(target, v128.load(source));
    v128.store(target, v128.load(source, 16), 16);
    v128.store(target, v128.load(source, 32), 32);
    v128.store(target, v128.load(source, 48), 48);
  }
}

/** The weights w for which w * first + (1 - w) * second is negative, for all the pairs of coefficients so far. */
@unmanaged
export class MultiplierInterval {
  low: f64 = 0;
  high: f64 = 1;
  /** The pairs that set the two ends. */
  lowPair: i32 = 0;
  highPair: i32 = 0;


  @inline
  reset(): void {
    this.low = 0;
    this.high = 1;
  }

  /** False once no weight is left. A NaN leaves none. */
  @inline
  admit(first: f64, second: f64, pair: i32): bool {
    if (!(first < 0 && second < 0)) {
      const root = second / (second - first);
      const isHopeless = !(first < 0 || second < 0) || root != root;
      if (isHopeless || (first < 0 && root >= this.low)) {
        this.low = isHopeless ? 1 : root;
        this.lowPair = pair;
      }
      if (isHopeless || (second < 0 && root <= this.high)) {
        this.high = isHopeless ? 0 : root;
        this.highPair = pair;
      }
    }
    return this.low < this.high;
  }
}


@unmanaged
export class SimplexBound {
  corners: i32;
  width: i32;
  /** One or two matrices, one after the other. */
  forms: usize = 0;
  formCount: i32 = 1;
  /** The splits that may still be made. */
  splits: i32 = 0;
  /** For one form, the largest coefficient of the parts that passed. */
  bound: f64 = 0;
  witness: usize;
  /** For each depth, the vertices and then each form's coefficients. The caller writes the first vertices. */
  levels: usize;
  private multipliers: MultiplierInterval = new MultiplierInterval();
  private image: usize;
  /** The edge to halve, as 32 i + j. */
  private edge: i32 = 0;

  constructor(dimension: i32) {
    const width = padded(dimension + 1);
    this.corners = dimension + 1;
    this.width = width;
    this.witness = reals(width);
    this.image = reals(width);
    this.levels = reals((MAX_DEPTH + 2) * 3 * (dimension + 1) * width);
  }

  decide(): Sign {
    const corners = this.corners;
    const width = this.width;
    const size = corners * width;
    // The next level is free.
    const images = offset(this.levels, 3 * size);
    for (let form = 0; form < this.formCount; form++) {
      const M = offset(this.forms, form * size);
      const coefficients = offset(this.levels, (1 + form) * size);
      for (let row = 0; row < size; row += width)
        multiplyInline(offset(images, row), M, corners, width, offset(this.levels, row));
      for (let row = 0; row < size; row += width)
        multiplyInline(offset(coefficients, row), this.levels, corners, width, offset(images, row));
    }
    this.bound = -Infinity;
    for (let i = 0; i < corners; i++) if (this.refutes(this.levels, i)) return Sign.NotNegative;
    return this.search(this.levels, 0);
  }


  @inline
  private refutes(level: usize, corner: i32): bool {
    const size = this.corners * this.width;
    const own = offset(level, corner * (this.width + 1));
    if (at(own, size) < 0 || at(own, this.formCount * size) < 0) return false;
    copy(this.witness, offset(level, corner * this.width), this.width);
    return true;
  }

  /** Halves the simplex until each part passes. One half goes a level down, and the other stays in place. */
  private search(level: usize, depth: i32): Sign {
    const size = (1 + this.formCount) * this.corners * this.width;
    while (!(this.formCount == 1 ? this.passesAlone(level) : this.passesCombined(level))) {
      if (++depth > MAX_DEPTH || --this.splits < 0) {
        copy(this.witness, offset(level, (this.edge >> 5) * this.width), this.width);
        return Sign.Undecided;
      }
      if (depth > CAUTIOUS_DEPTH && depth & 1) this.chooseLongest(level, -1);
      const i = this.edge >> 5;
      const j = this.edge & 31;
      const half = offset(level, size);
      copyInFours(half, level, size);
      this.moveToMiddle(half, i, j);
      if (this.refutes(half, i)) return Sign.NotNegative;
      const sign = this.search(half, depth);
      if (sign != Sign.Negative) return sign;
      this.moveToMiddle(level, j, i);
    }
    return Sign.Negative;
  }

  /**
   * If not, chooses the edge along which the form bulges most, of those that fail. Nothing here branches on the data:
   * each bulge carries its edge in its last bits.
   */
  @inline
  private passesAlone(level: usize): bool {
    const corners = this.corners;
    const rowBytes = this.width << 3;
    const Q = level + corners * rowBytes;
    const zero = f64x2.splat(0);
    const nextRow = i64x2.splat(32);
    const edgeBits = i64x2.splat(1023);
    let largest = v128.load64_splat(Q + (corners - 1) * (rowBytes + 8));
    let allNegative = f64x2.lt(largest, zero);
    let bulge = zero;
    for (let j = 0; j < corners - 1; j += 2) {
      const first = Q + j * (rowBytes + 8);
      const diagonal = v128.load64_lane(first + rowBytes + 8, v128.load64_zero(first), 1);
      let edges = i64x2.add(i64x2.splat(33 * j), i64x2(32, 33));
      let own = first + rowBytes + 8;
      largest = f64x2.pmax(largest, diagonal);
      allNegative = v128.and(allNegative, f64x2.lt(diagonal, zero));
      for (let entry = first + rowBytes, end = Q + corners * rowBytes; entry < end; entry += rowBytes) {
        const pair = v128.load(entry);
        const isNegative = f64x2.lt(pair, zero);
        const excess = f64x2.sub(f64x2.sub(f64x2.add(pair, pair), v128.load64_splat(own)), diagonal);
        bulge = f64x2.pmax(bulge, v128.andnot(v128.or(v128.andnot(excess, edgeBits), edges), isNegative));
        largest = f64x2.pmax(largest, pair);
        allNegative = v128.and(allNegative, isNegative);
        edges = i64x2.add(edges, nextRow);
        own += rowBytes + 8;
      }
    }
    if (i64x2.bitmask(allNegative) != 3) {
      this.edge = i32x4.extract_lane(f64x2.pmax(bulge, swapped(bulge)), 0) & 1023;
      return false;
    }
    largest = f64x2.pmax(largest, swapped(largest));
    this.bound = f64x2.extract_lane(f64x2.pmax(largest, f64x2.splat(this.bound)), 0);
    return true;
  }

  /** If not, chooses the longest edge among the vertices of the two coefficients that conflict. */
  private passesCombined(level: usize): bool {
    const size = this.corners * this.width;
    const multipliers = this.multipliers;
    multipliers.reset();
    for (let i = 0; i < this.corners; i++) {
      for (let j = 0; j <= i; j++) {
        const entry = offset(level, i * this.width + j);
        if (multipliers.admit(at(entry, size), at(entry, 2 * size), (1 << i) | (1 << j))) continue;
        this.chooseLongest(level, multipliers.lowPair | multipliers.highPair);
        return false;
      }
    }
    return true;
  }

  private chooseLongest(level: usize, among: i32): void {
    const width = this.width;
    let longest: f64 = -1;
    for (let i = 1; i < this.corners; i++) {
      for (let j = 0; j < i; j++) {
        if (!((among >> i) & (among >> j) & 1)) continue;
        copy(this.image, offset(level, i * width), width);
        addScaled(this.image, -1, offset(level, j * width), width);
        const length = dot(this.image, this.image, width);
        if (length > longest) {
          longest = length;
          this.edge = (i << 5) | j;
        }
      }
    }
  }

  /** Moves vertex i half way to vertex j, with its coefficients. */
  @inline
  private moveToMiddle(level: usize, i: i32, j: i32): void {
    const rowBytes = this.width << 3;
    const matrixBytes = this.corners * rowBytes;
    const half = f64x2.splat(0.5);
    const distance = (j - i) * rowBytes;
    // Entries are written in whole pairs, since the processor stalls on reading a pair that was written by halves.
    const lane = i64x2.eq(i64x2.splat(i & 1), i64x2(0, 1));
    const column = (<usize>(i & ~1)) << 3;
    const last = level + this.formCount * matrixBytes;
    for (let matrix = level; matrix <= last; matrix += matrixBytes) {
      const row = matrix + i * rowBytes;
      for (let entry = row, end = row + rowBytes; entry < end; entry += 16)
        v128.store(entry, f64x2.mul(f64x2.add(v128.load(entry), v128.load(entry + distance)), half));
      if (matrix == level) continue;
      const corner = f64x2.splat(0.5 * (at(row, i) + at(row, j)));
      v128.store(row + column, v128.bitselect(corner, v128.load(row + column), lane));
      for (
        let entry = matrix + column, from = row, end = matrix + matrixBytes;
        entry < end;
        entry += rowBytes, from += 8
      )
        v128.store(entry, v128.bitselect(v128.load64_splat(from), v128.load(entry), lane));
    }
  }
}
