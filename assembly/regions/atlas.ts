import { copyBits, flipBit, hasBit, wordsFor } from "../dense/bits";
import { List, put, reals } from "../dense/memory";
import { random, seedRandom } from "../dense/random";
import { ActiveSets } from "./active-sets";
import { CriticalRegion, Shape } from "./critical-region";
import { excess } from "./half-space";
import { Program } from "./program";
import { RegionWriter } from "./region-writer";

/** A facet that is not on the feasible set's boundary. */
@unmanaged
export class Facet {
  /** Its excess at a fixed, generic point. A neighbour with the same hyperplane has the opposite number. */
  fingerprint: f64;
  constraint: i32;
  firstLink: i32;
}

/** An active set that may lie across a facet, and the constraint that would bound it there. */
@unmanaged
export class Link {
  id: i32;
  constraint: i32;
}

/** The regions found so far, and for each of their facets the active sets that may lie across it. */
@unmanaged
export class Atlas {
  program: Program;
  writer: RegionWriter;
  sets: ActiveSets;
  /** The region last examined. */
  region: CriticalRegion;
  regionCount: i32 = 0;
  facets: List = new List(<i32>offsetof<Facet>());
  links: List = new List(<i32>offsetof<Link>());
  /** For each region, the sources of all its facets, closed by -1. */
  private sources: List = new List(4);
  private neighbour: usize;
  private landmark: usize;

  constructor(program: Program, writer: RegionWriter) {
    this.program = program;
    this.writer = writer;
    this.sets = new ActiveSets(wordsFor(program.constraints));
    this.region = new CriticalRegion(program);
    this.neighbour = reals(wordsFor(program.constraints));
    this.landmark = reals(program.width);
    seedRandom(2);
    for (let j = 0; j < program.parameters; j++)
      put(this.landmark, j, j & 1 ? 0.5 + 0.5 * random() : -0.5 - 0.5 * random());
  }


  @inline
  facet(index: i32): Facet {
    return changetype<Facet>(this.facets.record(index));
  }


  @inline
  link(index: i32): Link {
    return changetype<Link>(this.links.record(index));
  }


  @inline
  endOfLinks(facet: i32): i32 {
    return facet + 1 < this.facets.count ? this.facet(facet + 1).firstLink : this.links.count;
  }

  /** Builds an active set's region. A new full one is written out, and the sets across its facets are queued. */
  examine(id: i32): Shape {
    const region = this.region;
    const entry = this.sets.entry(id);
    if (entry.shape == Shape.Full) region.recall(this.sets.bits(id), this.sources.record(entry.firstSource));
    if (entry.shape != Shape.Unknown) return entry.shape;
    const shape = region.build(this.sets.bits(id));
    entry.shape = shape;
    if (shape != Shape.Full) return shape;

    const firstFacet = this.facets.count;
    entry.region = this.regionCount++;
    entry.firstSource = this.sources.count;
    for (let i = 0; i <= region.facetCount; i++)
      store<i32>(this.sources.push(), i < region.facetCount ? region.source(i) : -1);
    this.writer.addRegion(region);
    for (let i = 0; i < region.facetCount; i++) {
      const firstLink = this.links.count;
      this.linkAcross(region.source(i));
      if (this.links.count == firstLink) {
        this.writer.addWall(region.facet(i));
        continue;
      }
      const facet = changetype<Facet>(this.facets.push());
      facet.fingerprint = excess(region.facet(i), this.landmark, this.program.parameters);
      facet.constraint = region.source(i);
      facet.firstLink = firstLink;
    }
    this.sets.entry(id).firstFacet = firstFacet;
    this.sets.entry(id).facetCount = this.facets.count - firstFacet;
    return shape;
  }

  /**
   * Across a facet its constraint enters or leaves. One that depends on the active rows replaces one of positive
   * weight, and which one varies along the facet. If there is none, Farkas's lemma says that nothing lies beyond.
   */
  private linkAcross(constraint: i32): void {
    if (constraint >= this.program.constraints) return;
    const solution = this.region.solution;
    copyBits(this.neighbour, solution.set, wordsFor(this.program.constraints));
    flipBit(this.neighbour, constraint);
    if (hasBit(solution.set, constraint) || !solution.dependsOnActive(constraint)) {
      this.addLink(constraint);
      return;
    }
    for (let i = 0, count = solution.findExchanges(); i < count; i++) {
      flipBit(this.neighbour, solution.exchange(i));
      this.addLink(solution.exchange(i));
      flipBit(this.neighbour, solution.exchange(i));
    }
  }

  private addLink(constraint: i32): void {
    const link = changetype<Link>(this.links.push());
    link.id = this.sets.intern(this.neighbour);
    link.constraint = constraint;
  }
}
