// A row of values at the corners of a cell, as three pairs. The last is used only by a wide cell, which has five corners.

export const ROW_WIDTH = 6;
export const ROW_BYTES: usize = 48;

/** A bit for each of the first four corners, from their lanes' masks. */
@inline
function bitsOf(first: v128, second: v128): i32 {
  return i32x4.bitmask(v128.shuffle<i32>(first, second, 0, 2, 4, 6));
}

/** A bit for each corner at which a row is negative. Those past the last corner mean nothing. */
@inline
export function negativeCorners(row: usize, isWide: bool): i32 {
  const zero = f64x2.splat(0);
  const bits = bitsOf(f64x2.lt(v128.load(row), zero), f64x2.lt(v128.load(row, 16), zero));
  return isWide ? bits | ((<i32>(load<f64>(row, 32) < 0)) << 4) : bits;
}

/** The same for the corners at which it is positive, or NaN. */
@inline
export function positiveCorners(row: usize, isWide: bool): i32 {
  const zero = f64x2.splat(0);
  const bits = bitsOf(f64x2.le(v128.load(row), zero), f64x2.le(v128.load(row, 16), zero));
  return ~(isWide ? bits | ((<i32>(load<f64>(row, 32) <= 0)) << 4) : bits);
}

/** target = source + shift */
@inline
export function setShifted(target: usize, source: usize, shift: f64, isWide: bool): void {
  const shifts = f64x2.splat(shift);
  v128.store(target, f64x2.add(v128.load(source), shifts));
  v128.store(target, f64x2.add(v128.load(source, 16), shifts), 16);
  if (isWide) v128.store(target, f64x2.add(v128.load(source, 32), shifts), 32);
}

/** target = constant + the sum of some rows, each times its weight. */
@inline
export function setAffine(target: usize, constant: f64, weights: usize, rows: usize, count: i32, isWide: bool): void {
  let first = f64x2.splat(constant);
  let second = first;
  let third = first;
  for (const end = weights + ((<usize>count) << 3); weights < end; weights += 8, rows += ROW_BYTES) {
    const weight = v128.load64_splat(weights);
    first = f64x2.add(first, f64x2.mul(weight, v128.load(rows)));
    second = f64x2.add(second, f64x2.mul(weight, v128.load(rows, 16)));
    if (isWide) third = f64x2.add(third, f64x2.mul(weight, v128.load(rows, 32)));
  }
  v128.store(target, first);
  v128.store(target, second, 16);
  if (isWide) v128.store(target, third, 32);
}
