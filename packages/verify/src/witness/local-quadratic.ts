// A cell's quadratics over its scaled variables, and the small dense algebra on them.
import type { Matrix } from "@polylaw/checker/internal";
import { WITNESS_TOLERANCE } from "@polylaw/numerics/internal";
import type { CellLp } from "./cell-lp.js";

export interface LocalQuadratic {
  /** Symmetric, over [t, 1], row after row, with a largest entry of one. */
  readonly entries: number[];
  /** What it was divided by, and how much of its value may be rounding. */
  readonly size: number;
  readonly noise: number;
}

export function localQuadratic(M: Matrix, { size, centre, half }: CellLp): LocalQuadratic {
  const order = size + 1;
  const entries: number[] = new Array(order * order).fill(0);
  let [noise, constant] = [0, 0];
  for (let i = 0; i < order; i++) {
    let slope = 0;
    const [own, reach] = i < size ? [centre[i], Math.abs(centre[i]) + half[i]] : [1, 1];
    for (let j = 0; j < order; j++) {
      const entry = (M[i].mid[j] + M[j].mid[i]) / 2;
      slope += entry * (j < size ? centre[j] : 1);
      const spread = WITNESS_TOLERANCE.rounding * Math.abs(M[i].mid[j]) + M[i].radius[j];
      noise += spread * reach * (j < size ? Math.abs(centre[j]) + half[j] : 1);
      if (i < size && j < size) entries[i * order + j] = entry * half[i] * half[j];
    }
    constant += slope * own;
    if (i < size) entries[i * order + size] = entries[size * order + i] = slope * half[i];
  }
  entries[order * order - 1] = constant;
  const most = entries.reduce((own, entry) => Math.max(own, Math.abs(entry)), 0) || 1;
  return { entries: entries.map((entry) => entry / most), size: most, noise: noise / most };
}

export function valueAt({ entries }: LocalQuadratic, point: ArrayLike<number>, size: number): number {
  let value = 0;
  for (let i = 0; i <= size; i++)
    for (let j = 0; j <= size; j++)
      value += entries[i * (size + 1) + j] * (i < size ? point[i] : 1) * (j < size ? point[j] : 1);
  return value;
}

/** An affine function of the scaled variables, as one of the cell's own. */
export function unscaled(row: readonly number[], { size, centre, half }: CellLp, factor: number): number[] {
  const normal = half.map((width, j) => (width > 0 ? (factor * row[j]) / width : 0));
  return [...normal, normal.reduce((offset, entry, j) => offset - entry * centre[j], factor * row[size])];
}

/** Jacobi's method. The matrix is left with the eigenvalues on its diagonal, and `vectors` with an eigenvector a row. */
export function diagonalise(matrix: Float64Array, vectors: Float64Array, size: number): void {
  vectors.fill(0, 0, size * size);
  for (let i = 0; i < size; i++) vectors[i * size + i] = 1;
  for (let sweep = 0, isDone = false; sweep < 8 && !isDone; sweep++) {
    isDone = true;
    for (let p = 0; p < size; p++)
      for (let q = 0; q < p; q++) {
        const off = matrix[p * size + q];
        const gap = matrix[q * size + q] - matrix[p * size + p];
        if (!(Math.abs(off) > 1e-4 * Math.min(Math.abs(matrix[p * size + p]), Math.abs(matrix[q * size + q]))))
          continue;
        isDone = false;
        const tangent = (2 * off) / (gap + (gap < 0 ? -1 : 1) * Math.sqrt(gap * gap + 4 * off * off));
        const cosine = 1 / Math.sqrt(1 + tangent * tangent);
        const sine = tangent * cosine;
        rotate(matrix, p * size, q * size, 1, size, cosine, sine);
        rotate(matrix, p, q, size, size, cosine, sine);
        rotate(vectors, p * size, q * size, 1, size, cosine, sine);
      }
  }
}

function rotate(
  data: Float64Array,
  p: number,
  q: number,
  stride: number,
  count: number,
  cos: number,
  sin: number,
): void {
  for (let k = 0; k < count * stride; k += stride) {
    const first = data[p + k];
    data[p + k] = cos * first - sin * data[q + k];
    data[q + k] = sin * first + cos * data[q + k];
  }
}

/** The largest of the quadratics' coefficients in which a variable has a part. */
export function weightOf(quadratics: readonly LocalQuadratic[], axis: number, size: number): number {
  let most = 0;
  for (const { entries } of quadratics)
    for (let j = 0; j <= size; j++) most = Math.max(most, Math.abs(entries[axis * (size + 1) + j]));
  return most;
}
