import { cholesky, multiply, solveLower, solveLowerTransposed } from "../dense/matrix";
import { at, offset, padded, put, reals } from "../dense/memory";
import { addScaled, copy, dotPrefix, norm, setScaled } from "../dense/vector";
import { ZERO_TOL } from "../tolerances";
import { LeastDistance, QpOutcome } from "./least-distance";

/** min z'Hz/2 + f'z subject to G z <= w. With H = L L' and v = L'z + L^-1 f it is a least-distance problem. */
@unmanaged
export class ConvexQp {
  variables: i32;
  rows: i32;
  solver: LeastDistance;
  /** What each row was multiplied by to give it unit length. */
  rowScales: usize;
  private L: usize = 0;
  private M: usize;
  private d: usize;
  private shift: usize;

  constructor(variables: i32, rows: i32) {
    this.variables = variables;
    this.rows = rows;
    this.solver = new LeastDistance(variables, rows);
    this.rowScales = reals(rows);
    this.M = reals(rows * padded(variables));
    this.d = reals(rows);
    this.shift = reals(padded(variables));
  }

  /** Factors H in place. False if it is not positive definite. */
  prepare(H: usize, G: usize): bool {
    const width = padded(this.variables);
    if (!cholesky(H, this.variables, width, ZERO_TOL)) return false;
    this.L = H;
    copy(this.M, G, this.rows * width);
    // A column at a time, so that the rows' divisions overlap.
    for (let j = 0, factor = H, end = offset(this.M, this.rows * width); j < this.variables; j++) {
      for (let row = this.M; row < end; row = offset(row, width))
        put(row, j, (at(row, j) - dotPrefix(factor, row, j)) / at(factor, j));
      factor = offset(factor, width);
    }
    for (let i = 0; i < this.rows; i++) {
      const row = offset(this.M, i * width);
      const length = norm(row, width);
      put(this.rowScales, i, length > 0 ? 1 / length : 1);
      setScaled(row, at(this.rowScales, i), row, width);
    }
    return true;
  }

  solve(z: usize, f: usize, w: usize): QpOutcome {
    const width = padded(this.variables);
    copy(this.shift, f, width);
    solveLower(this.L, this.variables, width, this.shift);
    multiply(this.d, this.M, this.rows, width, this.shift);
    for (let i = 0; i < this.rows; i++) put(this.d, i, at(this.d, i) + at(w, i) * at(this.rowScales, i));
    const outcome = this.solver.solve(this.M, this.d, this.rows);
    copy(z, this.solver.point, width);
    addScaled(z, -1, this.shift, width);
    solveLowerTransposed(this.L, this.variables, width, z);
    return outcome;
  }
}
