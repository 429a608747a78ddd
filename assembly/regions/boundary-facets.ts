import { putWord } from "../dense/bits";
import { KeyTable } from "../dense/key-table";
import { at, List, padded, reals } from "../dense/memory";
import { copy } from "../dense/vector";
import { REDUNDANCY_TOL } from "../tolerances";

/** Half-spaces that bound the feasible set, in the scaled parameter, with few repeats. */
@unmanaged
export class BoundaryFacets {
  rows: List;
  private length: i32;
  /** The facets seen so far, rounded. */
  private keys: KeyTable;
  private key: usize;

  constructor(parameters: i32) {
    this.rows = new List(8 * padded(parameters + 1));
    this.length = parameters + 1;
    this.keys = new KeyTable(parameters + 1);
    this.key = reals(parameters + 1);
  }

  add(halfSpace: usize): void {
    for (let j = 0; j < this.length; j++) putWord(this.key, j, <i64>nearest(at(halfSpace, j) / REDUNDANCY_TOL));
    if (this.keys.intern(this.key) == this.rows.count) copy(this.rows.push(), halfSpace, padded(this.length));
  }
}
