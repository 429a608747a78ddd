// Quadratic forms z'Mz that know the size of their terms, and so can allow for their own rounding.

import { cholesky, type Matrix, range, TOLERANCE, type Vector } from "@polylaw/numerics";

export class QuadraticForm {
  readonly order: number;
  /** M by rows, and after it, for each entry, the sum of its terms' magnitudes. */
  private readonly entries: number[];

  private constructor(order: number) {
    this.order = order;
    this.entries = new Array<number>(2 * order * order).fill(0);
  }

  static of(M: Matrix): QuadraticForm {
    const form = new QuadraticForm(M.length);
    for (let i = 0; i < M.length; i++) for (let j = 0; j < M.length; j++) form.addTerm(i, j, M[i][j]);
    return form;
  }

  /** row . z, where z ends in a one. */
  static affine(row: Vector): QuadraticForm {
    const form = new QuadraticForm(row.length);
    for (let j = 0; j < row.length; j++) form.addTerm(row.length - 1, j, row[j]);
    return form;
  }

  private addTerm(i: number, j: number, weight: number): void {
    const { order, entries } = this;
    for (const index of [i * order + j, j * order + i]) {
      entries[index] += weight / 2;
      entries[index + order * order] += Math.abs(weight / 2);
    }
  }

  get M(): Matrix {
    return range(this.order).map((i) => this.entries.slice(i * this.order, (i + 1) * this.order));
  }

  /** This form at map z. */
  after(map: Matrix): QuadraticForm {
    const { order, entries } = this;
    const width = map[0].length;
    const form = new QuadraticForm(width);
    const result = form.entries;
    for (let k = 0; k < order; k++) {
      for (let j = 0; j < width; j++) {
        let value = 0;
        let size = 0;
        for (let l = 0; l < order; l++) {
          value += entries[k * order + l] * map[l][j];
          size += entries[(order + k) * order + l] * Math.abs(map[l][j]);
        }
        if (size === 0) continue;
        for (let i = j; i < width; i++) {
          result[j * width + i] = result[i * width + j] += map[k][i] * value;
          result[(width + j) * width + i] = result[(width + i) * width + j] += Math.abs(map[k][i]) * size;
        }
      }
    }
    return form;
  }

  times(factor: number): QuadraticForm {
    return new QuadraticForm(this.order).minus(this, -factor);
  }

  minus(other: QuadraticForm, factor = 1): QuadraticForm {
    const form = new QuadraticForm(this.order);
    const half = this.order ** 2;
    for (let k = 0; k < half; k++) {
      form.entries[k] = this.entries[k] - factor * other.entries[k];
      form.entries[half + k] = this.entries[half + k] + Math.abs(factor) * other.entries[half + k];
    }
    return form;
  }

  /** Where z ends in a one. */
  plus(constant: number): QuadraticForm {
    const form = this.times(1);
    form.addTerm(this.order - 1, this.order - 1, constant);
    return form;
  }

  at(z: Vector): number {
    const { order, entries } = this;
    let sum = 0;
    for (let i = 0; i < order; i++) for (let j = 0; j < order; j++) sum += z[i] * entries[i * order + j] * z[j];
    return sum;
  }

  /** Where z ends in a one. */
  get isAffine(): boolean {
    const { order, entries } = this;
    for (let i = 0; i < order - 1; i++)
      for (let j = 0; j <= i; j++) if (entries[(order + i) * order + j] !== 0) return false;
    return true;
  }

  /** Writes the rows of a form above this one by more than any rounding, since |z_i z_j| <= (z_i^2 + z_j^2) / 2. */
  writeGuarded(target: Float64Array, start: number): void {
    const { order, entries } = this;
    for (let i = 0; i < order; i++) {
      let size = 0;
      for (let j = 0; j < order; j++) {
        target[start + i * order + j] = entries[i * order + j];
        size += entries[(order + i) * order + j];
      }
      target[start + i * (order + 1)] += TOLERANCE.proof * size;
    }
  }

  /** Whether the form is negative for every z of that length, padded with zeros, but zero. No unit matters. */
  isNegativeDefinite(length: number = this.order): boolean {
    const { order, entries } = this;
    const units = range(order).map((i) =>
      range(length).map((j) => (i === j ? entries[(order + i) * order + i] ** -0.5 : 0)),
    );
    const guarded = new Float64Array(length * length);
    this.after(units).writeGuarded(guarded, 0);
    return cholesky(range(length).map((i) => range(length).map((j) => -guarded[i * length + j]))) !== null;
  }
}
