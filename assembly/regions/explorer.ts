import { copyBits, wordsFor } from "../dense/bits";
import { offset } from "../dense/memory";
import { ADJACENCY_TOL } from "../tolerances";
import { AdjacencyGraph } from "./adjacency-graph";
import { Found } from "./criss-cross";
import { Shape } from "./critical-region";
import { RegionBuilder } from "./region-builder";

/** Covering a facet takes about as long as building this many regions. */
const COST_OF_COVER = 8;

/**
 * Hands out tasks: first the sets across each facet, and then the facets that their links do not plainly cover. When
 * none is left, every facet has regions or the boundary beyond it, so the regions cover the feasible set, which is convex.
 */
@unmanaged
export class Explorer {
  graph: AdjacencyGraph;
  builder: RegionBuilder;
  /** The sets before this number have been handed out. */
  taken: i32 = 0;
  /** The set and the facet to check next. */
  private checkedSet: i32 = 0;
  private checkedFacet: i32 = 0;

  constructor(builder: RegionBuilder) {
    this.graph = new AdjacencyGraph(builder.program, builder.cache.symmetry, builder.writer.outputs);
    this.builder = builder;
  }

  /** Starts the walk at a point. False if no full region holds it. */
  seed(point: usize): bool {
    const crissCross = this.builder.crissCross;
    if (crissCross.find(point, 0) != Found.ActiveSet || this.builder.cache.load(crissCross.set) != Shape.Full)
      return false;
    this.graph.sets.intern(crissCross.set);
    return true;
  }

  /** The number of the region whose active set is optimal at a point, or -1 if none has been found. */
  regionAt(point: usize): i32 {
    const crissCross = this.builder.crissCross;
    return crissCross.find(point, 0) == Found.ActiveSet ? this.graph.sets.regionOf(crissCross.set) : -1;
  }

  /** Writes up to `most` tasks for a region builder, and counts them. Their findings must be absorbed in the same order. */
  take(tasks: usize, most: i32): i32 {
    const graph = this.graph;
    const known = graph.sets.entries.count;
    let count = 0;
    for (; count < most && this.taken < known; this.taken += graph.sets.entry(this.taken).leadsPair ? 2 : 1)
      this.write(tasks, count++, this.taken, -1);
    if (graph.built < known) return count;
    for (; count * COST_OF_COVER < most && this.checkedFacet < graph.facets.count; this.checkedFacet++) {
      if (this.linksCover(this.checkedFacet)) continue;
      while (!this.owns(this.checkedSet, this.checkedFacet)) this.checkedSet++;
      this.write(tasks, count++, this.checkedSet, graph.facet(this.checkedFacet).constraint);
    }
    return count;
  }

  private owns(id: i32, facet: i32): bool {
    const entry = this.graph.sets.entry(id);
    return entry.facetCount > 0 && facet < entry.firstFacet + entry.facetCount;
  }

  private write(tasks: usize, index: i32, id: i32, source: i32): void {
    const words = wordsFor(this.graph.program.constraints);
    const task = offset(tasks, index * (words + 1));
    copyBits(task, this.graph.sets.bits(id), words);
    store<i32>(offset(task, words), source);
  }

  /**
   * Each point of a facet lies in one of its linked regions. So they cover it if none of them is flat, and if those
   * that reach it agree on its hyperplane.
   */
  private linksCover(facet: i32): bool {
    const graph = this.graph;
    const planeHash = graph.facet(facet).planeHash;
    let reached = false;
    for (let i = graph.facet(facet).firstLink, end = graph.endOfLinks(facet); i < end; i++) {
      const link = graph.link(i);
      const neighbour = graph.sets.entry(link.id);
      if (neighbour.shape == Shape.Flat) return false;
      for (let j = 0; j < neighbour.facetCount; j++) {
        const opposite = graph.facet(neighbour.firstFacet + j);
        if (abs(opposite.planeHash + planeHash) <= 0.2 * ADJACENCY_TOL) reached = true;
        else if (opposite.constraint == link.constraint) return false;
      }
    }
    return reached;
  }
}
