import { KeyTable } from "../dense/key-table";
import { List } from "../dense/memory";
import { Shape } from "./critical-region";

/** What is known of an active set. All but the shape is only for a full region. */
@unmanaged
export class Entry {
  shape: Shape;
  region: i32;
  firstFacet: i32;
  facetCount: i32;
}

/** Every active set met so far, numbered in the order of arrival. A new one moves the others in memory. */
@unmanaged
export class ActiveSets {
  entries: List = new List(<i32>offsetof<Entry>());
  private table: KeyTable;

  constructor(words: i32) {
    this.table = new KeyTable(words);
  }


  @inline
  entry(id: i32): Entry {
    return changetype<Entry>(this.entries.record(id));
  }


  @inline
  bits(id: i32): usize {
    return this.table.keys.record(id);
  }

  /** The number of a set's region, or -1 if it has none that is known. */
  regionOf(set: usize): i32 {
    const id = this.table.find(set);
    return id >= 0 && this.entry(id).shape == Shape.Full ? this.entry(id).region : -1;
  }

  /** The number of a set, which is added if it is new. */
  intern(set: usize): i32 {
    const id = this.table.intern(set);
    if (id < this.entries.count) return id;
    const entry = changetype<Entry>(this.entries.push());
    entry.shape = Shape.Unknown;
    entry.facetCount = 0;
    return id;
  }
}
