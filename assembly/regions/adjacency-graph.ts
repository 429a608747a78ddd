import { copyBits, flipBit, wordsFor } from "../dense/bits";
import { KeyTable } from "../dense/key-table";
import { at, List, offset, put, reals } from "../dense/memory";
import { copy } from "../dense/vector";
import { ActiveSets } from "./active-sets";
import { BoundaryFacets } from "./boundary-facets";
import { Shape } from "./critical-region";
import { BOUNDARY, JUMPS, NEIGHBOUR, TIE_ERROR, UNCOVERED } from "./findings";
import { Program } from "./program";
import { Symmetry } from "./symmetry";

/** A facet that is not on the feasible set's boundary. */
@unmanaged
export class Facet {
  /** Its excess at a fixed, generic point. A neighbour with the same hyperplane has the opposite number. */
  planeHash: f64;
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
export class AdjacencyGraph {
  program: Program;
  sets: ActiveSets;
  /** The sets before this number have been built. */
  built: i32 = 0;
  /** For each region, the number of its LP multipliers' support. */
  costPieces: List = new List(4);
  facets: List = new List(<i32>offsetof<Facet>());
  links: List = new List(<i32>offsetof<Link>());
  boundary: BoundaryFacets;
  /** Each output's largest magnitude on an inner ball; the most that rounding adds to each; their jumps; and the tie error. */
  outputFigures: usize;
  /** If not zero, a point of a facet that has nothing beyond it. */
  gap: usize = 0;
  private outputs: i32;
  private supports: KeyTable;
  private neighbour: usize;

  constructor(program: Program, symmetry: Symmetry, outputs: i32) {
    const words = wordsFor(program.constraints);
    this.program = program;
    this.sets = new ActiveSets(words, symmetry);
    this.boundary = new BoundaryFacets(program.parameters);
    this.outputFigures = reals(3 * outputs + 1);
    this.outputs = outputs;
    this.supports = new KeyTable(words);
    this.neighbour = reals(words);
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

  /** Takes in one record of findings, and returns the address after it. Sets must be built in their order. */
  absorb(record: usize): usize {
    const kind = <i32>at(record, 0);
    const rest = offset(record, 1);
    const width = this.program.width;
    if (kind >= 0) return this.absorbRegion(this.built++, record);
    if (kind == JUMPS) return this.raise(2 * this.outputs, rest, this.outputs);
    if (kind == TIE_ERROR) return this.raise(3 * this.outputs, rest, 1);
    if (kind == NEIGHBOUR) {
      this.sets.intern(rest);
      return offset(rest, wordsFor(this.program.constraints));
    }
    if (kind == BOUNDARY) this.boundary.add(rest);
    if (kind == UNCOVERED && !this.gap) copy((this.gap = reals(width)), rest, width);
    return offset(rest, width);
  }

  private raise(first: i32, figures: usize, count: i32): usize {
    const known = offset(this.outputFigures, first);
    for (let i = 0; i < count; i++) put(known, i, max(at(known, i), at(figures, i)));
    return offset(figures, count);
  }

  /** The sets across its facets join the queue. */
  private absorbRegion(id: i32, finding: usize): usize {
    const entry = this.sets.entry(id);
    entry.shape = <Shape>at(finding, 0);
    if (entry.shape != Shape.Full) return offset(finding, 1);
    const firstFacet = this.facets.count;
    entry.region = this.costPieces.count;
    entry.firstFacet = firstFacet;
    store<i32>(this.costPieces.push(), this.supports.intern(offset(finding, 1)));
    const count = this.raise(0, offset(finding, 1 + wordsFor(this.program.constraints)), 2 * this.outputs);
    let next = offset(count, 1);
    for (let left = <i32>at(count, 0); left > 0; left--) next = this.absorbFacet(id, next);
    this.sets.entry(id).facetCount = this.facets.count - firstFacet;
    return next;
  }

  private absorbFacet(id: i32, finding: usize): usize {
    const source = <i32>at(finding, 0);
    const count = <i32>at(finding, 1);
    if (count == BOUNDARY) return this.absorb(offset(finding, 1));
    const facet = changetype<Facet>(this.facets.push());
    facet.planeHash = at(finding, 2);
    facet.constraint = source;
    facet.firstLink = this.links.count;
    for (let i = 0; i < count; i++) {
      const link = changetype<Link>(this.links.push());
      link.constraint = <i32>at(finding, 3 + i);
      copyBits(this.neighbour, this.sets.bits(id), wordsFor(this.program.constraints));
      flipBit(this.neighbour, source);
      if (link.constraint != source) flipBit(this.neighbour, link.constraint);
      link.id = this.sets.intern(this.neighbour);
    }
    return offset(finding, 3 + count);
  }
}
