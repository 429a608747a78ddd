export const enum Character {
  Tab = 9,
  LineFeed = 10,
  Return = 13,
  Space = 32,
  Quote = 34,
  Plus = 43,
  Comma = 44,
  Minus = 45,
  Point = 46,
  Zero = 48,
  OpenBracket = 91,
  Backslash = 92,
  CloseBracket = 93,
  E = 101,
}

export const EIGHT_ZEROS: u64 = 0x3030303030303030;


@inline
export function isDigit(character: u32): bool {
  return character - Character.Zero < 10;
}

/** Eight decimal digits, as values from 0 to 9, with the first in the lowest byte. */
@inline
export function spreadDigits(value: u32): u64 {
  const fours = (<u64>(value / 10000)) | ((<u64>(value % 10000)) << 32);
  const hundreds = ((fours * 10486) >> 20) & 0x0000007f0000007f;
  const twos = hundreds | ((fours - 100 * hundreds) << 16);
  const tens = ((twos * 103) >> 10) & 0x000f000f000f000f;
  return tens | ((twos - 10 * tens) << 8);
}

/** The inverse of `spreadDigits`. */
@inline
export function gatherDigits(digits: u64): u64 {
  const twos = (digits * 10 + (digits >> 8)) & 0x00ff00ff00ff00ff;
  const fours = (twos * 100 + (twos >> 16)) & 0x0000ffff0000ffff;
  return (fours * 10000 + (fours >> 32)) & 0xffffffff;
}

/** Writes a number below 10^8, and up to seven spare bytes. Returns its end. */
@inline
export function printWhole(target: usize, value: u32): usize {
  const digits = spreadDigits(value);
  const blank = min<u64>(ctz(digits) >> 3, 7);
  store<u64>(target, (digits | EIGHT_ZEROS) >> (blank << 3));
  return target + 8 - <usize>blank;
}
