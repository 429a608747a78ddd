import { at, offset, padded, put, reals } from "../dense/memory";
import { RowBasis } from "../dense/row-basis";
import { addScaled, clear, copy, dot, norm, setScaled, sumOfMagnitudes } from "../dense/vector";
import { RANK_TOL, ZERO_TOL } from "../tolerances";
import { Program } from "./program";

/**
 * Combines independent active rows [Mv My] into T [Mv My] = [N Q; K 0], where Q and K have orthonormal rows and N K' = 0.
 * Each combined row is stored with its row of T, and with its bound: an affine function of t, and then the perturbation.
 */
@unmanaged
export class SplitBasis {
  count: i32 = 0;
  /** The rows of Q. */
  rank: i32 = 0;
  flatWidth: i32;
  curvedWidth: i32;
  weightWidth: i32;
  boundWidth: i32;
  private program: Program;
  private width: i32;
  private rows: usize;

  constructor(program: Program) {
    this.program = program;
    this.flatWidth = padded(program.flat);
    this.curvedWidth = padded(program.variables - program.flat);
    this.weightWidth = padded(program.variables);
    this.boundWidth = padded(program.parameters + 2);
    this.width = this.flatWidth + this.curvedWidth + this.weightWidth + this.boundWidth;
    this.rows = reals((program.variables + 1) * this.width);
  }


  @inline
  flat(row: i32): usize {
    return offset(this.rows, row * this.width);
  }


  @inline
  curved(row: i32): usize {
    return offset(this.flat(row), this.flatWidth);
  }


  @inline
  weights(row: i32): usize {
    return offset(this.curved(row), this.curvedWidth);
  }


  @inline
  bound(row: i32): usize {
    return offset(this.weights(row), this.weightWidth);
  }

  factor(active: RowBasis): void {
    this.count = active.count;
    for (let i = 0; i < this.count; i++) this.load(i, active.label(i));
    for (this.rank = 0; this.rank < this.count && this.bringPivot(); this.rank++)
      this.makeAxis(this.rank, 0, this.flatWidth, this.rank + 1);
    for (let i = this.rank; i < this.count; i++) clear(this.flat(i), this.flatWidth);
    for (let i = this.rank; i < this.count; i++) this.makeAxis(i, this.flatWidth, this.curvedWidth, 0);
    for (let i = 0; i < this.rank; i++) {
      if (norm(this.curved(i), this.curvedWidth) <= this.noise(i)) clear(this.curved(i), this.curvedWidth);
    }
  }

  private load(row: i32, constraint: i32): void {
    const program = this.program;
    const normal = program.normal(constraint);
    const curved = program.variables - program.flat;
    clear(this.flat(row), this.width);
    for (let j = 0; j < curved; j++) put(this.curved(row), j, at(normal, j));
    for (let j = 0; j < program.flat; j++) put(this.flat(row), j, at(normal, curved + j));
    put(this.weights(row), row, 1);
    copy(this.bound(row), program.bound(constraint), program.width);
    put(this.bound(row), program.parameters + 1, at(program.perturbations, constraint));
  }

  private noise(row: i32): f64 {
    return 0.1 * ZERO_TOL * sumOfMagnitudes(this.weights(row), this.weightWidth);
  }

  /** Brings the row with the longest flat part to the place `rank`. False if only rounding is left. */
  private bringPivot(): bool {
    let best = -1;
    let longest = RANK_TOL;
    for (let i = this.rank; i < this.count; i++) {
      const length = norm(this.flat(i), this.flatWidth);
      if (length <= longest || length <= this.noise(i)) continue;
      best = i;
      longest = length;
    }
    if (best < 0) return false;
    const spare = this.flat(this.program.variables);
    copy(spare, this.flat(best), this.width);
    copy(this.flat(best), this.flat(this.rank), this.width);
    copy(this.flat(this.rank), spare, this.width);
    return true;
  }

  /** Gives one part of a row unit length, and takes it out of the other rows from `first` on, twice for the rounding. */
  private makeAxis(row: i32, start: i32, length: i32, first: i32): void {
    const axis = this.flat(row);
    setScaled(axis, 1 / norm(offset(axis, start), length), axis, this.width);
    for (let pass = 0; pass < 2; pass++) {
      for (let i = first; i < this.count; i++) {
        if (i == row || (i >= this.rank && i < row)) continue;
        const share = dot(offset(this.flat(i), start), offset(axis, start), length);
        if (share != 0) addScaled(this.flat(i), -share, axis, this.width);
      }
    }
  }
}
