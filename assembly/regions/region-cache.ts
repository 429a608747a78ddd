import { copyBits, wordsFor } from "../dense/bits";
import { KeyTable } from "../dense/key-table";
import { intAt, List, reals } from "../dense/memory";
import { CriticalRegion, Shape } from "./critical-region";
import { Program } from "./program";
import { Symmetry } from "./symmetry";

/** Remembers the facets of the full regions that it builds, so that it can build them again with no LP. */
@unmanaged
export class RegionCache {
  /** The region last built or loaded. */
  region: CriticalRegion;
  symmetry: Symmetry;
  /** Whether the image of the set last built has the reflection of its region. */
  givesImage: bool = false;
  private leader: usize;
  private sets: KeyTable;
  /** For each set, where the sources of its facets start. They are closed by -1. */
  private starts: List = new List(4);
  private sources: List = new List(4);

  constructor(program: Program) {
    this.region = new CriticalRegion(program);
    this.symmetry = new Symmetry(program);
    this.leader = reals(wordsFor(program.constraints));
    this.sets = new KeyTable(wordsFor(program.constraints));
  }

  /** A set that follows its image is built only if that image's region does not give its own. */
  build(set: usize): Shape {
    const region = this.region;
    const shape = region.build(set);
    // The tie rule is not symmetric; nor is the test of dependence, which takes the rows in their order.
    this.givesImage =
      this.symmetry.reflect(set) > 0 &&
      shape != Shape.Singular &&
      !region.isTied &&
      region.solution.isClearlyIndependent();
    if (shape != Shape.Full) return shape;
    this.remember(set, false);
    if (this.givesImage) this.remember(this.symmetry.image, true);
    return shape;
  }

  /** It gives the same facets as `build`, but perhaps no inner ball. */
  load(set: usize): Shape {
    if (this.sets.find(set) < 0) {
      if (this.symmetry.reflect(set) >= 0) return this.build(set);
      copyBits(this.leader, this.symmetry.image, wordsFor(this.region.solution.program.constraints));
      const shape = this.build(this.leader);
      if (!this.givesImage) return this.build(set);
      if (shape != Shape.Full) return shape;
    }
    return this.region.recall(set, this.sources.record(intAt(this.starts.data, this.sets.find(set))));
  }

  private remember(set: usize, isReflected: bool): void {
    const region = this.region;
    if (this.sets.intern(set) < this.starts.count) return;
    store<i32>(this.starts.push(), this.sources.count);
    for (let i = 0; i < region.facetCount; i++)
      store<i32>(this.sources.push(), isReflected ? this.symmetry.row(region.source(i)) : region.source(i));
    store<i32>(this.sources.push(), -1);
  }
}
