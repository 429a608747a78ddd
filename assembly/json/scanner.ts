import { at, offset, putInt } from "../dense/memory";
import { Character, isDigit, printWhole } from "./characters";
import { readNumber } from "./read";

/** The length that marks a number on its own. For one that the host must read, the "number" is where its text starts. */
const LONE = -1;
const HARD = -2;


@inline
function isSpace(character: i32): bool {
  return (
    character <= Character.Space &&
    (character == Character.Space ||
      character == Character.LineFeed ||
      character == Character.Return ||
      character == Character.Tab)
  );
}


@inline
function skipSpace(place: usize): usize {
  while (isSpace(load<u8>(place))) place++;
  return place;
}

/**
 * Takes the numbers out of JSON text, a window at a time. Each list of numbers, and each other number, is an item, and
 * leaves its serial number in the outline. The outline is valid JSON just if the text is.
 */
@unmanaged
export class NumberScanner {
  powers: usize;
  serial: u32;
  isInString: bool;
  isEscaped: bool;
  listLength: i32;

  /** Stores the list of easy numbers that starts at a bracket. Returns its end, or 0 if it is anything else. */
  @inline
  readList(place: usize, numbers: usize): usize {
    let length = 0;
    do {
      const start = skipSpace(place + 1);
      place = readNumber(this.powers, start, offset(numbers, length));
      if (place == start || isNaN(at(numbers, length++))) return 0;
      place = skipSpace(place);
    } while (load<u8>(place) == Character.Comma);
    this.listLength = length;
    return load<u8>(place) == Character.CloseBracket ? place + 1 : 0;
  }
}

export function createScanner(powers: usize): NumberScanner {
  return { powers, serial: 0, isInString: false, isEscaped: false, listLength: 0 };
}

/**
 * Unless the window is the last, it stops before a number that may go on in the next.
 * `counts` gets the bytes taken, the outline's bytes and the items.
 */
export function scanWindow(
  scanner: NumberScanner,
  text: usize,
  length: i32,
  isLast: bool,
  outline: usize,
  numbers: usize,
  lengths: usize,
  counts: usize,
): void {
  const end = text + length;
  let place = text;
  let target = outline;
  let items = 0;
  store<u8>(end, 0);
  while (place < end) {
    const character = load<u8>(place);
    let next: usize = 0;
    if (scanner.isInString) {
      scanner.isInString = scanner.isEscaped || character != Character.Quote;
      scanner.isEscaped = !scanner.isEscaped && character == Character.Backslash;
    } else if (character == Character.Quote) scanner.isInString = true;
    else if (character == Character.OpenBracket) next = scanner.readList(place, numbers);
    else if (character == Character.Minus || isDigit(character)) {
      next = readNumber(scanner.powers, place, numbers);
      if (!isLast && next + 3 > end) break;
      if (next == place) next = 0;
    } else if (isSpace(character)) place = skipSpace(place) - 1;
    if (!next) {
      store<u8>(target++, character);
      place++;
      continue;
    }

    const size = character == Character.OpenBracket ? scanner.listLength : isNaN(at(numbers, 0)) ? HARD : LONE;
    if (size == HARD) store<f64>(numbers, <f64>(place - text));
    putInt(lengths, items++, size);
    numbers = offset(numbers, max(size, 1));
    // Spaces keep the serial number from joining its neighbours.
    store<u8>(target, Character.Space);
    target = printWhole(target + 1, scanner.serial++);
    store<u8>(target++, Character.Space);
    place = next;
  }
  putInt(counts, 0, <i32>(place - text));
  putInt(counts, 1, <i32>(target - outline));
  putInt(counts, 2, items);
}
