// Doubles as JavaScript prints them: the fewest digits that read back the same, by Giulietti's Schubfach method.
import { Character, EIGHT_ZEROS, printWhole, spreadDigits } from "./characters";
import { binaryExponentOf, highProduct, powerAt } from "./powers";

const HIDDEN_BIT: u64 = 1 << 52;
const SEVENTEEN_DIGITS: u64 = 10_000_000_000_000_000;
const NULL_TEXT: u32 = 0x6c6c756e;

/** The whole part of factor * power / 2^128, made odd if there is more. */
@inline
function scaledToOdd(power: usize, factor: u64): u64 {
  const carried = highProduct(load<u64>(power), factor);
  const middle = load<u64>(power, 8) * factor + carried;
  return (highProduct(load<u64>(power, 8), factor) + u64(middle < carried)) | u64(middle > 1);
}


@inline
function putSixteen(target: usize, first: u64, second: u64): void {
  store<u64>(target, first | EIGHT_ZEROS);
  store<u64>(target, second | EIGHT_ZEROS, 8);
}

/** Writes seventeen digits, less the zeros at their end, with the decimal point after the first `point` of them. */
@inline
function layOut(target: usize, digits: u64, point: i32): usize {
  const nine = <u32>(digits / 100_000_000);
  const lead = Character.Zero + nine / 100_000_000;
  const first = spreadDigits(nine % 100_000_000);
  const second = spreadDigits(<u32>(digits - <u64>nine * 100_000_000));
  const count = second ? 17 - <i32>(clz(second) >> 3) : 9 - <i32>(clz(first) >> 3);
  if (point > 21 || point < -5) {
    store<u8>(target, lead);
    store<u8>(target, Character.Point, 1);
    putSixteen(target + 2, first, second);
    target += count + i32(count > 1);
    store<u8>(target, Character.E);
    store<u8>(target, point > 0 ? Character.Plus : Character.Minus, 1);
    return printWhole(target + 2, abs(point - 1));
  }
  if (point <= 0) {
    store<u64>(target, EIGHT_ZEROS);
    store<u8>(target, Character.Point, 1);
    target += 2 - point;
  }
  store<u8>(target, lead);
  putSixteen(target + 1, first, second);
  if (point <= 0) return target + count;
  if (point >= count) {
    store<u64>(target, EIGHT_ZEROS, 17);
    return target + point;
  }
  v128.store(target + point, v128.load(target + point), 1);
  store<u8>(target + point, Character.Point);
  return target + count + 1;
}

/** Writes a number as JSON, and may spoil 40 bytes in all. Returns its end. */
export function printNumber(powers: usize, target: usize, value: f64): usize {
  if (value == 0) return printWhole(target, 0);
  if (!isFinite(value)) {
    store<u32>(target, NULL_TEXT);
    return target + 4;
  }
  store<u8>(target, Character.Minus);
  target += usize(value < 0);

  // |value| = significand * 2^exponent
  const bits = reinterpret<u64>(abs(value));
  const biased = <i32>(bits >> 52);
  const significand = biased ? (bits & (HIDDEN_BIT - 1)) | HIDDEN_BIT : bits;
  const exponent = max(biased, 1) - 1075;
  const isCloserBelow = significand == HIDDEN_BIT && biased > 1;

  // In quarters of 10^scale: the value, and the ends of the interval that rounds to it.
  const scale = (exponent * 1262611 - (isCloserBelow ? 524031 : 0)) >> 22;
  const shift = <u64>(exponent + binaryExponentOf(-scale) + 1);
  const power = powerAt(powers, -scale);
  const middle = scaledToOdd(power, (4 * significand) << shift);
  const lower = scaledToOdd(power, (4 * significand - 2 + u64(isCloserBelow)) << shift) + (significand & 1);
  const upper = scaledToOdd(power, (4 * significand + 2) << shift) - (significand & 1);

  // The interval holds at most one multiple of ten, and one or both of the value's whole neighbours.
  const below = middle >> 2;
  const tens = (below / 10) * 10;
  const holdsBelow = lower <= 4 * below;
  const holdsAbove = 4 * below + 4 <= upper;
  const isNearerAbove = (middle & 3) + (below & 1) > 2;
  let digits = below + select<u64>(u64(holdsAbove), u64(isNearerAbove), holdsBelow != holdsAbove);
  digits = select<u64>(tens, digits, lower <= 4 * tens);
  digits = select<u64>(tens + 10, digits, 4 * tens + 40 <= upper);

  let point = scale + 17;
  for (; digits < SEVENTEEN_DIGITS; point--) digits *= 10;
  return layOut(target, digits, point);
}

/** Copies a template, with the next number in the place of each zero byte. Returns the text's length. */
export function fillTemplate(powers: usize, template: usize, length: i32, numbers: usize, text: usize): i32 {
  let target = text;
  for (const end = template + length; template < end; template++) {
    const character = load<u8>(template);
    if (character) store<u8>(target++, character);
    else {
      target = printNumber(powers, target, load<f64>(numbers));
      numbers += 8;
    }
  }
  return <i32>(target - text);
}
