import { copyBits, isSubset, wordAt } from "../dense/bits";
import { intAt, integers, List, putInt } from "../dense/memory";
import { Shape } from "./critical-region";

/** What is known of an active set. Its bits follow it in memory. */
@unmanaged
export class Entry {
  hash: u32;
  shape: Shape;
  firstFacet: i32;
  facetCount: i32;


  @inline
  get set(): usize {
    return changetype<usize>(this) + offsetof<Entry>();
  }
}

/** Every active set met so far, numbered in the order of arrival. */
@unmanaged
export class ActiveSets {
  entries: List;
  private words: i32;
  /** An open hash table of entry numbers, plus one. */
  private slots: usize = integers(256);
  private mask: i32 = 255;

  constructor(words: i32) {
    this.entries = new List(<i32>offsetof<Entry>() + 8 * words);
    this.words = words;
  }

  /** Valid until the next new set. */
  @inline
  entry(id: i32): Entry {
    return changetype<Entry>(this.entries.record(id));
  }

  /** The number of a set, which is added if it is new. */
  intern(set: usize): i32 {
    const words = this.words;
    let mix: u64 = 0;
    for (let w = 0; w < words; w++) mix = (mix ^ (mix >> 29) ^ wordAt(set, w)) * 0x9e3779b97f4a7c15;
    const hash = <u32>(((mix ^ (mix >> 32)) * 0x9e3779b97f4a7c15) >> 32);
    let slot = (<i32>hash) & this.mask;
    for (; intAt(this.slots, slot); slot = (slot + 1) & this.mask) {
      const id = intAt(this.slots, slot) - 1;
      const known = this.entry(id);
      if (known.hash == hash && isSubset(known.set, set, words) && isSubset(set, known.set, words)) return id;
    }
    const entry = changetype<Entry>(this.entries.push());
    entry.hash = hash;
    entry.shape = Shape.Unknown;
    entry.facetCount = 0;
    copyBits(entry.set, set, words);
    putInt(this.slots, slot, this.entries.count);
    if (2 * this.entries.count > this.mask) this.grow();
    return this.entries.count - 1;
  }

  private grow(): void {
    this.mask = 4 * this.mask + 3;
    this.slots = integers(this.mask + 1);
    for (let id = 0; id < this.entries.count; id++) {
      let slot = (<i32>this.entry(id).hash) & this.mask;
      while (intAt(this.slots, slot)) slot = (slot + 1) & this.mask;
      putInt(this.slots, slot, id + 1);
    }
  }
}
