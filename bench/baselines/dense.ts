// Dense arithmetic on flat, row-major arrays.

/** The values of assembly/tolerances.ts, so that a baseline takes the same steps as its kernel. */
export const TOLERANCE = {
  orthogonal: 1e-12,
  rank: 1e-10,
  tie: 1e-15,
  primal: 1e-13,
  redundancy: 1e-11,
  facet: 1e-9,
  pivot: 1e-9,
  radius: 1e-10,
  empty: 2e-10,
  incidence: 2e-14,
  separation: 1e-11,
  rayResidual: 2e-13,
  raySlack: 1e-12,
} as const;

export function dot(a: Float64Array, aStart: number, b: Float64Array, bStart: number, length: number): number {
  let sum = 0;
  for (let j = 0; j < length; j++) sum += a[aStart + j] * b[bStart + j];
  return sum;
}

export function grown<T extends Float64Array | Int32Array>(array: T, length: number): T {
  const larger = new (array.constructor as new (length: number) => T)(length);
  larger.set(array);
  return larger;
}

/** target = matrix x */
export function multiply(target: Float64Array, matrix: Float64Array, rows: number, x: Float64Array): void {
  const columns = x.length;
  for (let i = 0, entry = 0; i < rows; i++) {
    let sum = 0;
    for (let j = 0; j < columns; j++) sum += matrix[entry++] * x[j];
    target[i] = sum;
  }
}

export function copyRow(target: Float64Array, to: number, source: Float64Array, from: number, length: number): void {
  for (let j = 0; j < length; j++) target[to + j] = source[from + j];
}

/** Overwrites the lower triangle of H with L, where H = L L'. False if H is not positive definite. */
export function cholesky(H: Float64Array, size: number): boolean {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const rest = H[i * size + j] - dot(H, i * size, H, j * size, j);
      if (j === i && !(rest > 0)) return false;
      H[i * size + j] = j === i ? Math.sqrt(rest) : rest / H[j * size + j];
    }
  }
  return true;
}

/** Overwrites the first entries of x with the solution of L y = x. L is as wide as x. */
export function solveLower(L: Float64Array, size: number, x: Float64Array): void {
  for (let i = 0; i < size; i++) x[i] = (x[i] - dot(L, i * x.length, x, 0, i)) / L[i * x.length + i];
}

/** The same for L' y = x. */
export function solveLowerTransposed(L: Float64Array, size: number, x: Float64Array): void {
  for (let i = size - 1; i >= 0; i--) {
    const row = i * x.length;
    const value = x[i] / L[row + i];
    for (let j = 0; j < i; j++) x[j] -= value * L[row + j];
    x[i] = value;
  }
}
