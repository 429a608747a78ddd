// The two kinds of condition of an SDP, each with its slack S = F0 + sum y_i F_i, its multiplier X, and their steps.
import { cholesky, solveLower } from "../factor.js";
import {
  add,
  dot,
  identity,
  largestEntry,
  type Matrix,
  multiply,
  subtract,
  symmetric,
  times,
  transpose,
} from "../matrix.js";
import type { Envelope } from "./envelope.js";
import type { MatrixInequality, SparseRow } from "./program.js";

export interface Cone {
  /** The order of X. */
  readonly size: number;
  /** Measures R = F(y) - S and returns its largest entry. Adds <F_i, X> to the gradient. */
  measure(y: Float64Array, gradient: Float64Array): number;
  /** Adds <F_i, X F_j S^-1>. */
  addCurvature(schur: Envelope): void;
  /** Aims X S at target I, less the last steps' product if `corrected`, and adds what that asks of the step in y. */
  aim(target: number, corrected: boolean, right: Float64Array): void;
  /** Works out the steps in X and S, and shortens the two lengths until each stays inside the cone. */
  direct(dy: Float64Array, lengths: [number, number]): void;
  /** <X, S> after steps of these lengths. */
  gap(lengths: readonly number[]): number;
  move(lengths: readonly number[]): void;
}

const inner = (A: Matrix, B: Matrix): number => A.reduce((sum, row, i) => sum + dot(row, B[i]), 0);
const along = (M: Matrix, step: Matrix, length: number): Matrix => add(M, times(step, length));

function longestStep(M: Matrix, step: Matrix, length: number): number {
  let allowed = length;
  while (allowed > 1e-12 && !cholesky(along(M, step, allowed))) allowed *= 0.9;
  return allowed > 1e-12 ? allowed : 0;
}

export class MatrixCone implements Cone {
  readonly size: number;
  private readonly given: MatrixInequality;
  private X: Matrix;
  private S: Matrix;
  private dX: Matrix;
  private dS: Matrix;
  private residual: Matrix = [];
  private inverse: Matrix = [];
  private aimed: Matrix = [];

  constructor(given: MatrixInequality) {
    this.given = given;
    this.size = given.constant.length;
    this.X = identity(this.size);
    this.S = times(this.X, 1 + this.size * largestEntry(given.constant));
    this.dX = times(this.X, 0);
    this.dS = this.dX;
  }

  private combined(start: Matrix, y: Float64Array): Matrix {
    const { variables, weights } = this.given;
    return weights.reduce((sum, F, k) => along(sum, F, y[variables[k]]), start);
  }

  private addProducts(M: Matrix, sums: Float64Array): void {
    for (const [k, variable] of this.given.variables.entries()) sums[variable] += inner(this.given.weights[k], M);
  }

  measure(y: Float64Array, gradient: Float64Array): number {
    this.residual = subtract(this.combined(this.given.constant, y), this.S);
    this.addProducts(this.X, gradient);
    return largestEntry(this.residual);
  }

  addCurvature(schur: Envelope): void {
    const { variables, weights } = this.given;
    const L = cholesky(this.S);
    const columns = identity(this.size).map((axis) => (L ? solveLower(L, axis) : axis.fill(NaN)));
    this.inverse = multiply(columns, transpose(columns));
    weights.forEach((F, i) => {
      const product = multiply(this.X, multiply(F, this.inverse));
      for (let j = 0; j <= i; j++) schur.add(variables[i], variables[j], inner(weights[j], product));
    });
  }

  aim(target: number, corrected: boolean, right: Float64Array): void {
    this.aimed = along(times(identity(this.size), target), multiply(this.dX, this.dS), corrected ? -1 : 0);
    this.addProducts(multiply(subtract(this.aimed, multiply(this.X, this.residual)), this.inverse), right);
  }

  direct(dy: Float64Array, lengths: [number, number]): void {
    this.dS = this.combined(this.residual, dy);
    this.dX = subtract(symmetric(multiply(subtract(this.aimed, multiply(this.X, this.dS)), this.inverse)), this.X);
    lengths[0] = longestStep(this.X, this.dX, lengths[0]);
    lengths[1] = longestStep(this.S, this.dS, lengths[1]);
  }

  gap([primal, dual]: readonly number[]): number {
    return inner(along(this.X, this.dX, primal), along(this.S, this.dS, dual));
  }

  move([primal, dual]: readonly number[]): void {
    [this.X, this.S] = [along(this.X, this.dX, primal), along(this.S, this.dS, dual)];
  }
}

/** All the rows, as one diagonal matrix. */
export class RowCone implements Cone {
  readonly size: number;
  readonly X: Float64Array;
  /** Row r has the terms from starts[r] up to starts[r + 1]. */
  private readonly starts: Int32Array;
  private readonly variables: Int32Array;
  private readonly weights: Float64Array;
  private readonly constants: Float64Array;
  private readonly S: Float64Array;
  private readonly dX: Float64Array;
  private readonly dS: Float64Array;
  private readonly residual: Float64Array;
  private readonly aimed: Float64Array;

  constructor(rows: readonly SparseRow[]) {
    this.starts = new Int32Array(rows.length + 1);
    for (const [r, { variables }] of rows.entries()) this.starts[r + 1] = this.starts[r] + variables.length;
    this.variables = Int32Array.from(rows.flatMap(({ variables }) => variables));
    this.weights = Float64Array.from(rows.flatMap(({ weights }) => weights));
    this.constants = Float64Array.from(rows, ({ constant }) => constant);
    this.size = rows.length;
    this.X = new Float64Array(rows.length).fill(1);
    this.S = Float64Array.from(rows, ({ constant }) => 1 + Math.abs(constant));
    [this.dX, this.dS, this.residual, this.aimed] = [0, 1, 2, 3].map(() => new Float64Array(rows.length));
  }

  private rowAt(row: number, y: Float64Array): number {
    const { starts, variables, weights } = this;
    let sum = this.constants[row];
    for (let k = starts[row], end = starts[row + 1]; k < end; k++) sum += weights[k] * y[variables[k]];
    return sum;
  }

  private addProducts(row: number, factor: number, sums: Float64Array): void {
    const { starts, variables, weights } = this;
    for (let k = starts[row], end = starts[row + 1]; k < end; k++) sums[variables[k]] += factor * weights[k];
  }

  measure(y: Float64Array, gradient: Float64Array): number {
    let worst = 0;
    for (let r = 0; r < this.size; r++) {
      this.residual[r] = this.rowAt(r, y) - this.S[r];
      this.addProducts(r, this.X[r], gradient);
      worst = Math.max(worst, Math.abs(this.residual[r]));
    }
    return worst;
  }

  addCurvature(schur: Envelope): void {
    const { starts, variables, weights } = this;
    for (let r = 0; r < this.size; r++) {
      for (let i = starts[r]; i < starts[r + 1]; i++) {
        const factor = (weights[i] * this.X[r]) / this.S[r];
        for (let j = starts[r]; j <= i; j++) schur.add(variables[i], variables[j], factor * weights[j]);
      }
    }
  }

  aim(target: number, corrected: boolean, right: Float64Array): void {
    for (let r = 0; r < this.size; r++) {
      this.aimed[r] = target - (corrected ? this.dX[r] * this.dS[r] : 0);
      this.addProducts(r, (this.aimed[r] - this.X[r] * this.residual[r]) / this.S[r], right);
    }
  }

  direct(dy: Float64Array, lengths: [number, number]): void {
    const { X, S, dX, dS } = this;
    for (let r = 0; r < this.size; r++) {
      dS[r] = this.residual[r] + this.rowAt(r, dy) - this.constants[r];
      dX[r] = (this.aimed[r] - X[r] * dS[r]) / S[r] - X[r];
      if (dX[r] < 0) lengths[0] = Math.min(lengths[0], -X[r] / dX[r]);
      if (dS[r] < 0) lengths[1] = Math.min(lengths[1], -S[r] / dS[r]);
    }
  }

  gap([primal, dual]: readonly number[]): number {
    const { X, S, dX, dS } = this;
    let sum = 0;
    for (let r = 0; r < this.size; r++) sum += (X[r] + primal * dX[r]) * (S[r] + dual * dS[r]);
    return sum;
  }

  move([primal, dual]: readonly number[]): void {
    for (let r = 0; r < this.size; r++) {
      this.X[r] += primal * this.dX[r];
      this.S[r] += dual * this.dS[r];
    }
  }
}
