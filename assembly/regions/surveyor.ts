import { copyBits, hasBit, wordsFor } from "../dense/bits";
import { List, offset, put, reals } from "../dense/memory";
import { random, seedRandom } from "../dense/random";
import { copy } from "../dense/vector";
import { Shape } from "./critical-region";
import { ExchangeSieve } from "./exchange-sieve";
import { FacetCover } from "./facet-cover";
import { note, WALL } from "./findings";
import { excess } from "./half-space";
import { Neighbours } from "./neighbours";
import { Program } from "./program";
import { RegionCache } from "./region-cache";
import { RegionWriter } from "./region-writer";

/** Builds the regions of active sets, and covers degenerate facets. A finding depends on its task alone. */
@unmanaged
export class Surveyor {
  program: Program;
  writer: RegionWriter;
  cache: RegionCache;
  cover: FacetCover;
  findings: List;
  private sieve: ExchangeSieve;
  private landmark: usize;

  constructor(program: Program, writer: RegionWriter) {
    const cache = new RegionCache(program);
    const findings = new List(8);
    this.program = program;
    this.findings = findings;
    this.writer = writer;
    this.cache = cache;
    this.sieve = new ExchangeSieve(program);
    this.landmark = reals(program.width);
    this.cover = new FacetCover(new Neighbours(cache, writer, findings), program.parameters);
    seedRandom(2);
    for (let j = 0; j < program.parameters; j++)
      put(this.landmark, j, j & 1 ? 0.5 + 0.5 * random() : -0.5 - 0.5 * random());
  }

  /** A task is an active set, and then an i32: the source of the facet to cover, or -1 to build the region. */
  perform(task: usize): void {
    const source = load<i32>(offset(task, wordsFor(this.program.constraints)));
    if (source < 0) this.survey(task);
    else this.cover.cover(task, source);
  }

  private survey(set: usize): void {
    const region = this.cache.region;
    const writer = this.writer;
    const shape = this.cache.build(set);
    note(this.findings, shape);
    if (shape != Shape.Full) return;
    const words = wordsFor(this.program.constraints);
    copyBits(this.findings.extend(words), region.solution.prices.support, words);
    const sizes = this.findings.extend(2 * writer.outputs);
    writer.addRegion(region, sizes, offset(sizes, writer.outputs));
    note(this.findings, region.facetCount);
    for (let i = 0; i < region.facetCount; i++) this.lookAcross(i);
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
    const candidates = flips ? 1 : isOwn ? solution.findExchanges() : 0;
    note(this.findings, source);
    if (candidates == 0) {
      copy(note(this.findings, WALL, program.width), region.facet(facet), program.width);
      return;
    }
    const count = this.sieve.sift(region, facet, candidates);
    note(this.findings, count);
    note(this.findings, excess(region.facet(facet), this.landmark, program.parameters));
    for (let i = 0; i < count; i++) note(this.findings, flips ? source : solution.exchange(i));
  }
}
