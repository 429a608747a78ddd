// Vector arithmetic on f64x2. Every `width` is even.
import { at, offset, put } from "./memory";


@inline
export function sumLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}


@inline
export function swapped(pair: v128): v128 {
  return v128.shuffle<f64>(pair, pair, 1, 0);
}

/** The lane sums of two pairs, as one pair. */
@inline
export function sumEach(first: v128, second: v128): v128 {
  return f64x2.add(v128.shuffle<f64>(first, second, 0, 2), v128.shuffle<f64>(first, second, 1, 3));
}


@inline
export function multiplyAdd(sum: v128, address: usize, factor: v128): v128 {
  return f64x2.add(sum, f64x2.mul(v128.load(address), factor));
}


@inline
export function dot(a: usize, b: usize, width: i32): f64 {
  let sum = f64x2.splat(0);
  for (let byte: usize = 0, end = (<usize>width) << 3; byte < end; byte += 16) {
    sum = multiplyAdd(sum, a + byte, v128.load(b + byte));
  }
  return sumLanes(sum);
}

/** The product of the first `length` entries, where `length` may be odd. */
@inline
export function dotPrefix(a: usize, b: usize, length: i32): f64 {
  const sum = dot(a, b, length & ~1);
  return length & 1 ? sum + at(a, length - 1) * at(b, length - 1) : sum;
}


@inline
export function norm(a: usize, width: i32): f64 {
  return sqrt(dot(a, a, width));
}


@inline
export function sumOfMagnitudes(a: usize, width: i32): f64 {
  let sum = f64x2.splat(0);
  for (let byte: usize = 0, end = (<usize>width) << 3; byte < end; byte += 16) {
    sum = f64x2.add(sum, f64x2.abs(v128.load(a + byte)));
  }
  return sumLanes(sum);
}

/** target += factor * source */
@inline
export function addScaled(target: usize, factor: f64, source: usize, width: i32): void {
  const factors = f64x2.splat(factor);
  for (let byte: usize = 0, end = (<usize>width) << 3; byte < end; byte += 16) {
    v128.store(target + byte, multiplyAdd(v128.load(target + byte), source + byte, factors));
  }
}

/** target = factor * source */
@inline
export function setScaled(target: usize, factor: f64, source: usize, width: i32): void {
  const factors = f64x2.splat(factor);
  for (let byte: usize = 0, end = (<usize>width) << 3; byte < end; byte += 16) {
    v128.store(target + byte, f64x2.mul(v128.load(source + byte), factors));
  }
}


@inline
export function copy(target: usize, source: usize, width: i32): void {
  for (let byte: usize = 0, end = (<usize>width) << 3; byte < end; byte += 16) {
    v128.store(target + byte, v128.load(source + byte));
  }
}

/** Copies `length` entries, and zeroes the padding if `length` is odd. */
@inline
export function copyPrefix(target: usize, source: usize, length: i32): void {
  copy(target, source, length);
  if (length & 1) put(target, length, 0);
}


@inline
export function clear(target: usize, width: i32): void {
  for (let i = 0; i < width; i += 2) v128.store(offset(target, i), f64x2.splat(0));
}
