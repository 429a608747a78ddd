import { copyBits, wordAt } from "./bits";
import { intAt, integers, List, putInt } from "./memory";

/** Numbers keys of some 64-bit words, in the order of their arrival. */
@unmanaged
export class KeyTable {
  keys: List;
  private words: i32;
  /** An open hash table of key numbers, plus one. */
  private slots: usize = integers(256);
  private mask: i32 = 255;

  constructor(words: i32) {
    this.keys = new List(8 * words);
    this.words = words;
  }

  /** The number of a key, which is added if it is new. */
  intern(key: usize): i32 {
    const slot = this.slotOf(key);
    if (intAt(this.slots, slot)) return intAt(this.slots, slot) - 1;
    copyBits(this.keys.push(), key, this.words);
    putInt(this.slots, slot, this.keys.count);
    if (2 * this.keys.count > this.mask) this.grow();
    return this.keys.count - 1;
  }

  /** The number of a key, or -1. */
  find(key: usize): i32 {
    return intAt(this.slots, this.slotOf(key)) - 1;
  }

  /** The slot that holds a key, or the empty one in which it belongs. */
  private slotOf(key: usize): i32 {
    const words = this.words;
    let mix: u64 = 0;
    for (let w = 0; w < words; w++) mix = (mix ^ (mix >> 29) ^ wordAt(key, w)) * 0x9e3779b97f4a7c15;
    let slot = (<i32>(((mix ^ (mix >> 32)) * 0x9e3779b97f4a7c15) >> 32)) & this.mask;
    for (; intAt(this.slots, slot); slot = (slot + 1) & this.mask) {
      const known = this.keys.record(intAt(this.slots, slot) - 1);
      let w = 0;
      while (w < words && wordAt(known, w) == wordAt(key, w)) w++;
      if (w == words) break;
    }
    return slot;
  }

  private grow(): void {
    this.mask = 4 * this.mask + 3;
    this.slots = integers(this.mask + 1);
    for (let id = 0; id < this.keys.count; id++) putInt(this.slots, this.slotOf(this.keys.record(id)), id + 1);
  }
}
