// Work on a few entries, with the loops written out so that nothing branches on the data.
import { dot, multiplyAdd, sumLanes } from "./vector";

/** The first place of a value among some integers. If it is not there, the result is `count` or more. */
@inline
export function findInteger(integers: usize, value: i32, count: i32): i32 {
  const wanted = i32x4.splat(value);
  let matches = i32x4.bitmask(i32x4.eq(v128.load(integers), wanted));
  if (count > 4) matches |= i32x4.bitmask(i32x4.eq(v128.load(integers, 16), wanted)) << 4;
  let place = ctz(matches | 256);
  if (count > 8 && place == 8) while (place < count && load<i32>(integers + (place << 2)) != value) place++;
  return place;
}

/** The same as `dot`, to the bit. */
@inline
export function shortDot(a: usize, b: usize, width: i32): f64 {
  if (width > 10) return dot(a, b, width);
  let sum = f64x2.mul(v128.load(a), v128.load(b));
  if (width > 2) sum = multiplyAdd(sum, a + 16, v128.load(b, 16));
  if (width > 4) sum = multiplyAdd(sum, a + 32, v128.load(b, 32));
  if (width > 6) sum = multiplyAdd(sum, a + 48, v128.load(b, 48));
  if (width > 8) sum = multiplyAdd(sum, a + 64, v128.load(b, 64));
  return sumLanes(sum);
}
