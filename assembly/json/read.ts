// Reads a JSON number. Its digits are multiplied by 128 bits of a power of ten, which settles the rounding of nearly all.
import { Character, EIGHT_ZEROS, gatherDigits, isDigit } from "./characters";
import { binaryExponentOf, highProduct, LEAST_POWER, MOST_POWER, powerAt } from "./powers";

const MOST_DIGITS = 19;

/** The double that is nearest to digits * 10^exponent; or NaN if that is in doubt, or is not a normal one. */
@inline
function nearest(powers: usize, digits: u64, exponent: i32): f64 {
  if (digits == 0) return 0;
  if (exponent < LEAST_POWER || exponent > MOST_POWER) return NaN;
  const power = powerAt(powers, exponent);
  const factor = digits << clz(digits);
  const carried = highProduct(load<u64>(power), factor);
  const low = load<u64>(power, 8) * factor + carried;
  const high = highProduct(load<u64>(power, 8), factor) + u64(low < carried);
  // The true product is within one of these 128 bits, of which the first 53 are kept.
  const dropped = 10 + (high >> 63);
  const half = (<u64>1) << (dropped - 1);
  if (low + 2 < 4 && ((high + (low >> 63)) & (2 * half - 1)) == half) return NaN;
  const biased = binaryExponentOf(exponent) + <i32>dropped - <i32>clz(digits) + 1076;
  if (biased < 1 || biased > 2045) return NaN;
  return reinterpret<f64>(((<u64>(biased - 1)) << 52) + (((high >> (dropped - 1)) + 1) >> 1));
}

/** Stores the number at the start of a text, or NaN if it is a hard one. Returns its end, or `text` if there is none. */
export function readNumber(powers: usize, text: usize, result: usize): usize {
  const isNegative = load<u8>(text) == Character.Minus;
  const start = text + usize(isNegative);
  if (!isDigit(load<u8>(start))) return text;
  let place = start;
  let digits: u64 = 0;
  let exponent = 0;
  if (load<u8>(place) == Character.Zero) place++;
  else for (; isDigit(load<u8>(place)); place++) digits = 10 * digits + (load<u8>(place) & 15);
  let count = load<u8>(start) == Character.Zero ? 0 : <i32>(place - start);

  if (load<u8>(place) == Character.Point && isDigit(load<u8>(place, 1))) {
    const fraction = ++place;
    if (count == 0) while (load<u8>(place) == Character.Zero) place++;
    const significant = place;
    for (; ; place += 8) {
      const eight = load<u64>(place) ^ EIGHT_ZEROS;
      if (((eight + 0x7676767676767676) | eight) & 0x8080808080808080) break;
      digits = 100_000_000 * digits + gatherDigits(eight);
    }
    for (; isDigit(load<u8>(place)); place++) digits = 10 * digits + (load<u8>(place) & 15);
    count += <i32>(place - significant);
    exponent = -(<i32>(place - fraction));
  }

  if ((load<u8>(place) | 32) == Character.E) {
    const sign = load<u8>(place, 1);
    const first = place + 1 + usize(sign == Character.Minus || sign == Character.Plus);
    if (isDigit(load<u8>(first))) {
      let stated = 0;
      for (place = first; isDigit(load<u8>(place)); place++)
        stated = min(10 * stated + (load<u8>(place) & 15), 100_000_000);
      exponent += sign == Character.Minus ? -stated : stated;
    }
  }
  const size = count > MOST_DIGITS ? NaN : nearest(powers, digits, exponent);
  store<f64>(result, isNegative ? -size : size);
  return place;
}
