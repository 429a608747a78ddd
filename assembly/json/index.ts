// The entry points of the kernel that prints and reads the numbers in JSON.
import { NumberScanner } from "./scanner";

export { fillTemplate } from "./print";

export function createSieve(powers: usize): NumberScanner {
  return new NumberScanner(powers);
}

export function siftWindow(
  scanner: NumberScanner,
  text: usize,
  length: i32,
  isLast: bool,
  outline: usize,
  numbers: usize,
  lengths: usize,
  counts: usize,
): void {
  scanner.scan(text, length, isLast, outline, numbers, lengths, counts);
}
