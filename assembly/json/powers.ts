// Products with powers of ten. The host gives a table of their leading 128 bits, rounded up, with the low word first.

export const LEAST_POWER = -330;
export const MOST_POWER = 330;


@inline
export function powerAt(powers: usize, exponent: i32): usize {
  return powers + ((<usize>(exponent - LEAST_POWER)) << 4);
}

/** floor(log2(10^exponent)) */
@inline
export function binaryExponentOf(exponent: i32): i32 {
  return (exponent * 1741647) >> 19;
}

/** The high word of a 128-bit product. */
@inline
export function highProduct(a: u64, b: u64): u64 {
  const aLow = a & 0xffffffff;
  const bLow = b & 0xffffffff;
  const first = (a >> 32) * bLow + ((aLow * bLow) >> 32);
  const second = aLow * (b >> 32) + (first & 0xffffffff);
  return (a >> 32) * (b >> 32) + (first >> 32) + (second >> 32);
}
