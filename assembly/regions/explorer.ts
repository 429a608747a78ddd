import { copyBits, wordsFor } from "../dense/bits";
import { offset } from "../dense/memory";
import { TOUCH } from "../tolerances";
import { Atlas } from "./atlas";
import { Shape } from "./critical-region";
import { Found } from "./pivoter";
import { Surveyor } from "./surveyor";

/** Covering a facet takes about as long as building this many regions. */
const COST_OF_COVER = 8;

/**
 * Hands out tasks: first the sets across each facet, and then the facets that their links do not plainly cover. When
 * none is left, every facet has regions or the boundary beyond it, so the regions cover the feasible set, which is convex.
 */
@unmanaged
export class Explorer {
  atlas: Atlas;
  surveyor: Surveyor;
  /** The sets before this number have been handed out. */
  taken: i32 = 0;
  /** The set and the facet to check next. */
  private checkedSet: i32 = 0;
  private checkedFacet: i32 = 0;

  constructor(surveyor: Surveyor) {
    this.atlas = new Atlas(surveyor.program, surveyor.cache.mirror, surveyor.writer.outputs);
    this.surveyor = surveyor;
  }

  /** Starts the walk at a point. False if no full region holds it. */
  seed(point: usize): bool {
    const pivoter = this.surveyor.cover.neighbours.pivoter;
    if (pivoter.find(point, 0) != Found.ActiveSet || this.surveyor.cache.load(pivoter.set) != Shape.Full) return false;
    this.atlas.sets.intern(pivoter.set);
    return true;
  }

  /** The number of the region whose active set is optimal at a point, or -1 if none has been found. */
  regionAt(point: usize): i32 {
    const pivoter = this.surveyor.cover.neighbours.pivoter;
    return pivoter.find(point, 0) == Found.ActiveSet ? this.atlas.sets.regionOf(pivoter.set) : -1;
  }

  /** Writes up to `most` tasks for a surveyor, and counts them. Their findings must be absorbed in the same order. */
  take(tasks: usize, most: i32): i32 {
    const atlas = this.atlas;
    const known = atlas.sets.entries.count;
    let count = 0;
    for (; count < most && this.taken < known; this.taken += atlas.sets.entry(this.taken).leadsPair ? 2 : 1)
      this.write(tasks, count++, this.taken, -1);
    if (atlas.surveyed < known) return count;
    for (; count * COST_OF_COVER < most && this.checkedFacet < atlas.facets.count; this.checkedFacet++) {
      if (this.linksCover(this.checkedFacet)) continue;
      while (!this.owns(this.checkedSet, this.checkedFacet)) this.checkedSet++;
      this.write(tasks, count++, this.checkedSet, atlas.facet(this.checkedFacet).constraint);
    }
    return count;
  }

  private owns(id: i32, facet: i32): bool {
    const entry = this.atlas.sets.entry(id);
    return entry.facetCount > 0 && facet < entry.firstFacet + entry.facetCount;
  }

  private write(tasks: usize, index: i32, id: i32, source: i32): void {
    const words = wordsFor(this.atlas.program.constraints);
    const task = offset(tasks, index * (words + 1));
    copyBits(task, this.atlas.sets.bits(id), words);
    store<i32>(offset(task, words), source);
  }

  /**
   * Each point of a facet lies in one of its linked regions. So they cover it if none of them is flat, and if those
   * that reach it agree on its hyperplane.
   */
  private linksCover(facet: i32): bool {
    const atlas = this.atlas;
    const fingerprint = atlas.facet(facet).fingerprint;
    let reached = false;
    for (let i = atlas.facet(facet).firstLink, end = atlas.endOfLinks(facet); i < end; i++) {
      const link = atlas.link(i);
      const neighbour = atlas.sets.entry(link.id);
      if (neighbour.shape == Shape.Flat) return false;
      for (let j = 0; j < neighbour.facetCount; j++) {
        const opposite = atlas.facet(neighbour.firstFacet + j);
        if (abs(opposite.fingerprint + fingerprint) <= 0.2 * TOUCH) reached = true;
        else if (opposite.constraint == link.constraint) return false;
      }
    }
    return reached;
  }
}
