import { wordsFor } from "../dense/bits";
import { KeyTable } from "../dense/key-table";
import { intAt, List } from "../dense/memory";
import { CriticalRegion, Shape } from "./critical-region";
import { Program } from "./program";

/** Remembers the facets of the full regions that it builds, so that it can build them again with no LP. */
@unmanaged
export class RegionCache {
  /** The region last built or loaded. */
  region: CriticalRegion;
  private sets: KeyTable;
  /** For each set, where the sources of its facets start. They are closed by -1. */
  private starts: List = new List(4);
  private sources: List = new List(4);

  constructor(program: Program) {
    this.region = new CriticalRegion(program);
    this.sets = new KeyTable(wordsFor(program.constraints));
  }

  build(set: usize): Shape {
    const region = this.region;
    const shape = region.build(set);
    if (shape != Shape.Full || this.sets.intern(set) < this.starts.count) return shape;
    store<i32>(this.starts.push(), this.sources.count);
    for (let i = 0; i < region.facetCount; i++) store<i32>(this.sources.push(), region.source(i));
    store<i32>(this.sources.push(), -1);
    return shape;
  }

  /** It gives the same facets as `build`, but perhaps no inner ball. */
  load(set: usize): Shape {
    const known = this.sets.find(set);
    if (known < 0) return this.build(set);
    this.region.recall(set, this.sources.record(intAt(this.starts.data, known)));
    return Shape.Full;
  }
}
