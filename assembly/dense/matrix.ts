// Products with row-major matrices. Narrow matrices keep the vector in registers.
import { at, offset, put } from "./memory";
import { dotPrefix, multiplyAdd, sumEach } from "./vector";


@inline
function narrowProduct(row: usize, width: i32, x0: v128, x1: v128, x2: v128, x3: v128, x4: v128): v128 {
  let sum = f64x2.mul(v128.load(row), x0);
  if (width > 2) sum = multiplyAdd(sum, row + 16, x1);
  if (width > 4) sum = multiplyAdd(sum, row + 32, x2);
  if (width > 6) sum = multiplyAdd(sum, row + 48, x3);
  if (width > 8) sum = multiplyAdd(sum, row + 64, x4);
  return sum;
}


@inline
function multiplyNarrow(target: usize, matrix: usize, rows: i32, width: i32, x: usize): void {
  const zero = f64x2.splat(0);
  const x0 = v128.load(x);
  const x1 = width > 2 ? v128.load(x, 16) : zero;
  const x2 = width > 4 ? v128.load(x, 32) : zero;
  const x3 = width > 6 ? v128.load(x, 48) : zero;
  const x4 = width > 8 ? v128.load(x, 64) : zero;
  const rowBytes = (<usize>width) << 3;
  for (const end = offset(target, rows & ~1); target < end; target += 16, matrix += 2 * rowBytes) {
    const first = narrowProduct(matrix, width, x0, x1, x2, x3, x4);
    v128.store(target, sumEach(first, narrowProduct(matrix + rowBytes, width, x0, x1, x2, x3, x4)));
  }
  if (rows & 1) v128.store(target, sumEach(narrowProduct(matrix, width, x0, x1, x2, x3, x4), zero));
}

/** As `multiply`, with only the first `width` columns of rows that are `stride` apart. */
export function multiplyLeading(target: usize, matrix: usize, rows: i32, width: i32, stride: i32, x: usize): void {
  const rowBytes = (<usize>stride) << 3;
  const usedBytes = (<usize>width) << 3;
  const zero = f64x2.splat(0);
  let row = 0;
  for (; row + 4 <= rows; row += 4, matrix += 4 * rowBytes) {
    let a = zero;
    let b = zero;
    let c = zero;
    let d = zero;
    for (let byte: usize = 0; byte < usedBytes; byte += 16) {
      const pair = v128.load(x + byte);
      a = multiplyAdd(a, matrix + byte, pair);
      b = multiplyAdd(b, matrix + rowBytes + byte, pair);
      c = multiplyAdd(c, matrix + 2 * rowBytes + byte, pair);
      d = multiplyAdd(d, matrix + 3 * rowBytes + byte, pair);
    }
    v128.store(offset(target, row), sumEach(a, b));
    v128.store(offset(target, row), sumEach(c, d), 16);
  }
  for (; row < rows; row++, matrix += rowBytes) put(target, row, dotPrefix(matrix, x, width));
  if (rows & 1) put(target, rows, 0);
}

/** target = matrix x, padded with a zero. */
export function multiply(target: usize, matrix: usize, rows: i32, width: i32, x: usize): void {
  if (width == 2) multiplyNarrow(target, matrix, rows, 2, x);
  else if (width == 4) multiplyNarrow(target, matrix, rows, 4, x);
  else if (width == 6) multiplyNarrow(target, matrix, rows, 6, x);
  else if (width == 8) multiplyNarrow(target, matrix, rows, 8, x);
  else if (width == 10) multiplyNarrow(target, matrix, rows, 10, x);
  else multiplyLeading(target, matrix, rows, width, width, x);
}

/** The same, with no call for the commonest width, at which a call would cost as much as the product. */
@inline
export function multiplyInline(target: usize, matrix: usize, rows: i32, width: i32, x: usize): void {
  if (width == 4) multiplyNarrow(target, matrix, rows, 4, x);
  else multiply(target, matrix, rows, width, x);
}


@inline
function combineColumns(target: usize, weights: usize, matrix: usize, rows: i32, width: i32, columns: i32): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (const end = offset(weights, rows); weights < end; weights += 8, matrix = offset(matrix, width)) {
    const weight = v128.load64_splat(weights);
    s0 = multiplyAdd(s0, matrix, weight);
    if (columns > 2) s1 = multiplyAdd(s1, matrix + 16, weight);
    if (columns > 4) s2 = multiplyAdd(s2, matrix + 32, weight);
    if (columns > 6) s3 = multiplyAdd(s3, matrix + 48, weight);
  }
  v128.store(target, s0);
  if (columns > 2) v128.store(target, s1, 16);
  if (columns > 4) v128.store(target, s2, 32);
  if (columns > 6) v128.store(target, s3, 48);
}

/** As `combine`, with only the first `left` columns. */
export function combineLeading(target: usize, weights: usize, matrix: usize, rows: i32, width: i32, left: i32): void {
  for (; left >= 8; left -= 8, target += 64, matrix += 64) combineColumns(target, weights, matrix, rows, width, 8);
  if (left == 6) combineColumns(target, weights, matrix, rows, width, 6);
  else if (left == 4) combineColumns(target, weights, matrix, rows, width, 4);
  else if (left == 2) combineColumns(target, weights, matrix, rows, width, 2);
}

/** target = the sum of the matrix's rows, each times its weight. */
@inline
export function combine(target: usize, weights: usize, matrix: usize, rows: i32, width: i32): void {
  combineLeading(target, weights, matrix, rows, width, width);
}

/** The same, with no call for the commonest width. */
@inline
export function combineInline(target: usize, weights: usize, matrix: usize, rows: i32, width: i32): void {
  if (width == 4) combineColumns(target, weights, matrix, rows, 4, 4);
  else combine(target, weights, matrix, rows, width);
}

/** Overwrites the lower triangle of H with L, where H = L L'. False if H is not positive definite. */
export function cholesky(H: usize, size: i32, width: i32, leastPivot: f64): bool {
  for (let i = 0; i < size; i++) {
    const row = offset(H, i * width);
    for (let j = 0; j < i; j++) {
      const earlier = offset(H, j * width);
      put(row, j, (at(row, j) - dotPrefix(row, earlier, j)) / at(earlier, j));
    }
    const pivot = at(row, i) - dotPrefix(row, row, i);
    if (!(pivot > leastPivot * at(row, i))) return false;
    put(row, i, sqrt(pivot));
  }
  return true;
}

/** Overwrites x with the solution of L y = x. */
export function solveLower(L: usize, size: i32, width: i32, x: usize): void {
  for (let i = 0; i < size; i++, L = offset(L, width)) put(x, i, (at(x, i) - dotPrefix(L, x, i)) / at(L, i));
}

/** Overwrites x with the solution of L' y = x. */
export function solveLowerTransposed(L: usize, size: i32, width: i32, x: usize): void {
  for (let i = size - 1; i >= 0; i--) {
    const row = offset(L, i * width);
    const value = at(x, i) / at(row, i);
    const factors = f64x2.splat(-value);
    for (let j = 0; j < i; j += 2)
      v128.store(offset(x, j), multiplyAdd(v128.load(offset(x, j)), offset(row, j), factors));
    put(x, i, value);
  }
}
