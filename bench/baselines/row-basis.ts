import { copyRow, dot, solveLowerTransposed } from "./dense.js";

/** Independent rows, factored as L times the first `count` rows of an orthogonal Q. */
export class RowBasis {
  count = 0;
  readonly size: number;
  readonly Q: Float64Array;
  readonly L: Float64Array;
  readonly labels: Int32Array;
  /** The vector last split, in the axes of Q. */
  private readonly coordinates: Float64Array;
  private readonly reflection: Float64Array;

  constructor(size: number) {
    this.size = size;
    this.Q = new Float64Array(size * size);
    this.L = new Float64Array(size * size);
    this.labels = new Int32Array(size);
    this.coordinates = new Float64Array(size);
    this.reflection = new Float64Array(size);
    this.reset();
  }

  reset(): void {
    const { Q, size } = this;
    this.count = 0;
    for (let k = 0; k < Q.length; k++) Q[k] = 0;
    for (let i = 0; i < size; i++) Q[i * size + i] = 1;
  }

  /** A vector's distance from the span of the rows. */
  split(vectors: Float64Array, start: number): number {
    const { Q, size, count, coordinates } = this;
    let square = 0;
    for (let i = 0; i < size; i++) {
      const coordinate = dot(Q, i * size, vectors, start, size);
      coordinates[i] = coordinate;
      if (i >= count) square += coordinate * coordinate;
    }
    return Math.sqrt(square);
  }

  /** The part of the vector last split that is orthogonal to the rows. */
  remainder(target: Float64Array): void {
    const { Q, size, count, coordinates } = this;
    for (let j = 0; j < size; j++) {
      let sum = 0;
      for (let i = count; i < size; i++) sum += coordinates[i] * Q[i * size + j];
      target[j] = sum;
    }
  }

  /** The weights of the rows in the vector last split. */
  weights(target: Float64Array): void {
    copyRow(target, 0, this.coordinates, 0, this.count);
    solveLowerTransposed(this.L, this.count, target);
  }

  /** Adds the vector last split, by a Householder reflection. */
  append(label: number, distance: number): void {
    const { Q, L, size, count, coordinates, reflection } = this;
    copyRow(L, count * size, coordinates, 0, count + 1);
    this.labels[count] = label;
    if (count < size - 1) {
      const diagonal = coordinates[count] < 0 ? distance : -distance;
      L[count * size + count] = diagonal;
      coordinates[count] -= diagonal;
      this.remainder(reflection);
      const factor = 1 / (diagonal * coordinates[count]);
      for (let i = count; i < size; i++) {
        const share = factor * coordinates[i];
        for (let j = 0; j < size; j++) Q[i * size + j] += share * reflection[j];
      }
    }
    this.count++;
  }

  /** Takes out a row, by Givens rotations. */
  remove(position: number): void {
    const { Q, L, size, labels } = this;
    const count = --this.count;
    for (let i = position; i < count; i++) {
      labels[i] = labels[i + 1];
      copyRow(L, i * size, L, (i + 1) * size, i + 2);
    }
    for (let i = position; i < count; i++) {
      const corner = i * size + i;
      const inverse = 1 / Math.sqrt(dot(L, corner, L, corner, 2));
      const cosine = L[corner] * inverse;
      const sine = L[corner + 1] * inverse;
      for (let k = corner; k < count * size; k += size) rotate(L, k, k + 1, cosine, sine);
      for (let k = i * size; k < (i + 1) * size; k++) rotate(Q, k, k + size, cosine, sine);
    }
  }

  find(label: number): number {
    for (let position = 0; position < this.count; position++) if (this.labels[position] === label) return position;
    return -1;
  }
}

function rotate(values: Float64Array, first: number, second: number, cosine: number, sine: number): void {
  const old = values[first];
  values[first] = cosine * old + sine * values[second];
  values[second] = cosine * values[second] - sine * old;
}
