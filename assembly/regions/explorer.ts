import { TOUCH } from "../tolerances";
import { Atlas } from "./atlas";
import { Shape } from "./critical-region";
import { FacetCover } from "./facet-cover";
import { Found } from "./pivoter";

export const enum Progress {
  Running,
  /** Every facet has regions or the boundary beyond it, so the regions cover the feasible set, which is convex. */
  Covered,
  Gap,
}

/** Walks from region to region across facets, and then checks what lies across each facet. */
@unmanaged
export class Explorer {
  atlas: Atlas;
  cover: FacetCover;
  examined: i32 = 0;
  checked: i32 = 0;

  constructor(atlas: Atlas) {
    this.atlas = atlas;
    this.cover = new FacetCover(atlas);
  }

  /** Starts the walk at a point. False if no full region holds it. */
  seed(point: usize): bool {
    const pivoter = this.cover.pivoter;
    if (pivoter.find(point, 0) != Found.ActiveSet) return false;
    return this.atlas.examine(this.atlas.sets.intern(pivoter.set)) == Shape.Full;
  }

  /** The number of the region whose active set is optimal at a point, or -1 if none has been found. */
  regionAt(point: usize): i32 {
    const sets = this.atlas.sets;
    if (this.cover.pivoter.find(point, 0) != Found.ActiveSet) return -1;
    const entry = sets.entry(sets.intern(this.cover.pivoter.set));
    return entry.shape == Shape.Full ? entry.region : -1;
  }

  advance(steps: i32): Progress {
    const sets = this.atlas.sets;
    for (; steps > 0; steps--) {
      if (this.examined < sets.entries.count) {
        if (sets.entry(this.examined).shape == Shape.Unknown) this.atlas.examine(this.examined);
        this.examined++;
      } else if (this.checked == sets.entries.count) return Progress.Covered;
      else if (!this.check(this.checked++)) return Progress.Gap;
    }
    return Progress.Running;
  }

  private check(id: i32): bool {
    const atlas = this.atlas;
    const entry = atlas.sets.entry(id);
    for (let facet = entry.firstFacet, end = facet + entry.facetCount; facet < end; facet++) {
      if (this.linksCover(facet)) continue;
      if (!this.cover.cover(id, atlas.facet(facet).constraint)) return false;
    }
    return true;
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
