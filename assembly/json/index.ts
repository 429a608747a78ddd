// The entry points of the kernel that prints and reads the numbers in JSON.
import { Sieve } from "./sieve";

export { fillTemplate } from "./print";

export function createSieve(powers: usize): Sieve {
  return new Sieve(powers);
}

export function siftWindow(
  sieve: Sieve,
  text: usize,
  length: i32,
  isLast: bool,
  outline: usize,
  numbers: usize,
  lengths: usize,
  counts: usize,
): void {
  sieve.sift(text, length, isLast, outline, numbers, lengths, counts);
}
