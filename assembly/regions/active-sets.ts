import { KeyTable } from "../dense/key-table";
import { List } from "../dense/memory";
import { Shape } from "./critical-region";
import { Symmetry } from "./symmetry";

/** What is known of an active set. All but the shape is only for a full region. */
@unmanaged
export class Entry {
  shape: Shape;
  /** Whether the next set is its symmetric image, and is built with it. */
  leadsPair: bool;
  region: i32;
  firstFacet: i32;
  facetCount: i32;
}

/** Every active set met so far, numbered in the order of arrival. A new one moves the others in memory. */
@unmanaged
export class ActiveSets {
  entries: List = new List(<i32>offsetof<Entry>());
  private table: KeyTable;
  private symmetry: Symmetry;

  constructor(words: i32, symmetry: Symmetry) {
    this.symmetry = symmetry;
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

  /** The number of a set, which is added with its image if it is new. */
  intern(set: usize): i32 {
    const known = this.table.find(set);
    if (known >= 0) return known;
    const rank = this.symmetry.reflect(set);
    if (rank < 0) this.add(this.symmetry.image, true);
    const id = this.add(set, rank > 0);
    if (rank > 0) this.add(this.symmetry.image, false);
    return id;
  }

  private add(set: usize, leadsPair: bool): i32 {
    const entry = changetype<Entry>(this.entries.push());
    entry.shape = Shape.Unknown;
    entry.leadsPair = leadsPair;
    entry.facetCount = 0;
    return this.table.intern(set);
  }
}
