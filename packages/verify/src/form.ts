// Quadratic forms z'Mz that know the size of their terms, and so can allow for their own rounding.
import {
  add,
  apply,
  cholesky,
  congruence,
  dot,
  type Matrix,
  range,
  symmetric,
  TOLERANCE,
  times,
  type Vector,
  zeros,
} from "@polylaw/numerics";

const magnitudes = (M: Matrix): Matrix => M.map((row) => row.map(Math.abs));

export class Form {
  readonly M: Matrix;
  /** For each entry, the sum of its terms' magnitudes. */
  private readonly sizes: Matrix;

  private constructor(M: Matrix, sizes: Matrix) {
    this.M = M;
    this.sizes = sizes;
  }

  static of(M: Matrix): Form {
    return new Form(symmetric(M), symmetric(magnitudes(M)));
  }

  /** row . z, where z ends in a one. */
  static affine(row: Vector): Form {
    return Form.of([...zeros(row.length - 1, row.length), row]);
  }

  /** This form at map z. */
  after(map: Matrix): Form {
    return new Form(congruence(this.M, map), congruence(this.sizes, magnitudes(map)));
  }

  times(factor: number): Form {
    return new Form(times(this.M, factor), times(this.sizes, Math.abs(factor)));
  }

  minus(other: Form, factor = 1): Form {
    return new Form(add(this.M, times(other.M, -factor)), add(this.sizes, times(other.sizes, Math.abs(factor))));
  }

  /** Where z ends in a one. */
  plus(constant: number): Form {
    return this.minus(Form.affine(this.M.map((_, j) => (j === this.M.length - 1 ? -constant : 0))));
  }

  at(z: Vector): number {
    return dot(apply(this.M, z), z);
  }

  /** Where z ends in a one. */
  get isAffine(): boolean {
    const last = this.M.length - 1;
    return this.sizes.every((row, i) => i === last || row.every((size, j) => j === last || size === 0));
  }

  /** A form above this one by more than any rounding, since |z_i z_j| <= (z_i^2 + z_j^2) / 2. */
  get guarded(): Matrix {
    return this.M.map((row, i) => row.with(i, row[i] + TOLERANCE.proof * this.sizes[i].reduce((a, b) => a + b)));
  }

  /** Whether the form is negative for every z of that length, padded with zeros, but zero. No unit matters. */
  isNegativeDefinite(length: number = this.M.length): boolean {
    const indices = range(length);
    const units = indices.map((i) => Math.sqrt(this.sizes[i][i]));
    const scaled = (M: Matrix): Matrix => indices.map((i) => indices.map((j) => M[i][j] / units[i] / units[j]));
    return cholesky(times(new Form(scaled(this.M), scaled(this.sizes)).guarded, -1)) !== null;
  }
}
