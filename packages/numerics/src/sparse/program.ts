// Large programs in free variables y, of which each condition uses a few.
import type { Matrix, Vector } from "../matrix.js";

/** constant + sum of weights[k] y[variables[k]] >= 0. No variable comes twice. */
export interface SparseRow {
  readonly constant: number;
  readonly variables: readonly number[];
  readonly weights: Vector;
}

/** constant + sum of weights[k] y[variables[k]] is positive semidefinite. All are symmetric, and no variable comes twice. */
export interface MatrixInequality {
  readonly constant: Matrix;
  readonly variables: readonly number[];
  readonly weights: readonly Matrix[];
}

/** Maximise objective . y. */
export interface SparseLp {
  readonly objective: Vector;
  readonly rows: readonly SparseRow[];
}

export interface Sdp extends SparseLp {
  readonly inequalities: readonly MatrixInequality[];
}

export interface SparseOptimum {
  readonly point: Vector;
  readonly value: number;
  /** One for each row. */
  readonly multipliers: Vector;
  /** Roughly the small dot products that it took, which is the same on every machine. */
  readonly work: number;
}
