import { copyBits, hasBit, wordsFor } from "../dense/bits";
import { at, List, offset, put, reals } from "../dense/memory";
import { random, seedRandom } from "../dense/random";
import { addScaled, copy, sumOfMagnitudes } from "../dense/vector";
import { DEGENERACY_TOL } from "../tolerances";
import { CrissCross } from "./criss-cross";
import { Shape } from "./critical-region";
import { ExchangeFilter } from "./exchange-filter";
import { FacetCover } from "./facet-cover";
import { BOUNDARY, note, TIE_ERROR } from "./findings";
import { excess, whereNonnegative } from "./half-space";
import { Neighbours } from "./neighbours";
import { Program } from "./program";
import { RegionCache } from "./region-cache";
import { RegionWriter } from "./region-writer";

/** Builds the regions of active sets, and covers degenerate facets. A finding depends on its task alone. */
@unmanaged
export class RegionBuilder {
  program: Program;
  writer: RegionWriter;
  cache: RegionCache;
  crissCross: CrissCross;
  findings: List;
  private cover: FacetCover;
  private exchangeFilter: ExchangeFilter;
  private genericPoint: usize;
  private image: usize;
  private plane: usize;

  constructor(program: Program, writer: RegionWriter) {
    const cache = new RegionCache(program);
    const crissCross = new CrissCross(cache.region.solution);
    const findings = new List(8);
    this.program = program;
    this.findings = findings;
    this.writer = writer;
    this.cache = cache;
    this.crissCross = crissCross;
    this.exchangeFilter = new ExchangeFilter(program);
    this.genericPoint = reals(program.width);
    this.plane = reals(program.width);
    this.image = reals(wordsFor(program.constraints));
    this.cover = new FacetCover(new Neighbours(cache, crissCross, writer, findings), program.parameters);
    seedRandom(2);
    for (let j = 0; j < program.parameters; j++)
      put(this.genericPoint, j, j & 1 ? 0.5 + 0.5 * random() : -0.5 - 0.5 * random());
  }

  /** A task is an active set, and then an i32: the source of the facet to cover, or -1 to build its region and its image's. */
  perform(task: usize): void {
    const source = load<i32>(offset(task, wordsFor(this.program.constraints)));
    if (source < 0) this.buildPair(task);
    else this.cover.cover(task, source);
  }

  private buildPair(set: usize): void {
    const symmetry = this.cache.symmetry;
    const firstFacet = this.build(set);
    if (symmetry.reflect(set) == 0) return;
    if (!this.cache.givesImage) {
      copyBits(this.image, symmetry.image, wordsFor(this.program.constraints));
      this.build(this.image);
    } else if (firstFacet < 0) note(this.findings, at(this.findings.data, this.findings.count - 1));
    else this.noteReflection(firstFacet);
  }

  /** Returns where the findings on its facets start, or -1 if they end with a shape that is not full. */
  private build(set: usize): i32 {
    const shape = this.cache.build(set);
    if (shape != Shape.Full) {
      note(this.findings, shape);
      return -1;
    }
    const tieError = this.cache.region.solution.tieError;
    if (tieError > 0) store<f64>(note(this.findings, TIE_ERROR, 1), tieError);
    this.noteRegion();
    const firstFacet = this.findings.count;
    for (let i = 0; i < this.cache.region.facetCount; i++) this.lookAcross(i);
    return firstFacet;
  }

  private noteRegion(): void {
    const region = this.cache.region;
    const writer = this.writer;
    const words = wordsFor(this.program.constraints);
    copyBits(note(this.findings, Shape.Full, words), region.solution.lpMultipliers.support, words);
    const sizes = this.findings.extend(2 * writer.outputs);
    writer.addRegion(region, sizes, offset(sizes, writer.outputs));
    note(this.findings, region.facetCount);
  }

  /** Notes the image of the region just built, from the findings on its facets. */
  private noteReflection(next: i32): void {
    const region = this.cache.region;
    const symmetry = this.cache.symmetry;
    const findings = this.findings;
    region.reflect();
    this.noteRegion();
    for (let facet = 0; facet < region.facetCount; facet++) {
      const count = <i32>at(findings.data, next + 1);
      this.noteFacet(facet, symmetry.row(region.source(facet)), count);
      for (let i = 0; i < count; i++) note(findings, symmetry.row(<i32>at(findings.data, next + 3 + i)));
      next += count == BOUNDARY ? 2 + this.program.width : 3 + count;
    }
  }

  /** All of a facet's record but its links. */
  private noteFacet(facet: i32, source: i32, links: i32): void {
    const program = this.program;
    const row = this.cache.region.facet(facet);
    note(this.findings, source);
    if (links == BOUNDARY) copy(note(this.findings, BOUNDARY, program.width), row, program.width);
    else store<f64>(note(this.findings, links, 1), excess(row, this.genericPoint, program.parameters));
  }

  /**
   * Across a facet its constraint enters or leaves. One that depends on the active rows replaces one of positive
   * weight, and which one varies along the facet. If there is none, Farkas's lemma says that nothing lies beyond.
   */
  private lookAcross(facet: i32): void {
    const program = this.program;
    const region = this.cache.region;
    const solution = region.solution;
    const source = region.source(facet);
    const isOwn = source < program.constraints;
    const flips = isOwn && (hasBit(solution.set, source) || !solution.dependsOnActive(source));
    const candidates = flips ? 1 : isOwn ? solution.keepSmallestExchanges(solution.findExchanges()) : 0;
    let count = candidates == 0 ? BOUNDARY : this.exchangeFilter.filter(region, facet, candidates);
    if (count > 0 && program.flat && this.hasTwin(facet)) count = 0;
    this.noteFacet(facet, source, count);
    for (let i = 0; i < count; i++) note(this.findings, flips ? source : solution.exchange(i));
  }

  /**
   * Whether another multiplier vanishes on all of a facet. In a semidefinite program its next term may then divide what
   * lies beyond, so the facet gets no links, and is covered by geometry.
   */
  private hasTwin(facet: i32): bool {
    const program = this.program;
    const region = this.cache.region;
    const basis = region.solution.basis;
    for (let i = 0; i < basis.count; i++) {
      if (basis.label(i) == region.source(facet)) continue;
      whereNonnegative(this.plane, region.solution.margin(basis.label(i)), program.parameters);
      addScaled(this.plane, -1, region.facet(facet), program.width);
      if (sumOfMagnitudes(this.plane, program.width) < DEGENERACY_TOL) return true;
    }
    return false;
  }
}
