// Sets of row indices, as 64-bit words.
import { offset } from "./memory";


@inline
export function wordsFor(bits: i32): i32 {
  return max(1, (bits + 63) >> 6);
}


@inline
export function wordAt(set: usize, index: i32): u64 {
  return load<u64>(offset(set, index));
}


@inline
export function putWord(set: usize, index: i32, word: u64): void {
  store<u64>(offset(set, index), word);
}


@inline
export function hasBit(set: usize, bit: i32): bool {
  return ((wordAt(set, bit >> 6) >> (<u64>bit)) & 1) != 0;
}


@inline
export function flipBit(set: usize, bit: i32): void {
  putWord(set, bit >> 6, wordAt(set, bit >> 6) ^ ((<u64>1) << (<u64>bit)));
}


@inline
export function copyBits(target: usize, source: usize, words: i32): void {
  for (let i = 0; i < words; i++) putWord(target, i, wordAt(source, i));
}


@inline
export function clearBits(set: usize, words: i32): void {
  for (let i = 0; i < words; i++) putWord(set, i, 0);
}


@inline
export function countCommon(a: usize, b: usize, words: i32): i32 {
  let count: u64 = 0;
  for (let i = 0; i < words; i++) count += popcnt(wordAt(a, i) & wordAt(b, i));
  return <i32>count;
}


@inline
export function isSubset(inner: usize, outer: usize, words: i32): bool {
  let i = 0;
  while (i < words && !(wordAt(inner, i) & ~wordAt(outer, i))) i++;
  return i == words;
}
