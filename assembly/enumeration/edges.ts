// Whether every edge that leaves a ray arrives at exactly one other. The edges of a cone join all its rays, so then
// none is missing.
import { wordAt, wordsFor } from "../dense/bits";
import { intAt, integers, List, offset, padded, putInt, reals } from "../dense/memory";
import { copy } from "../dense/vector";
import { poll } from "../host";
import { RETRY_INCIDENCE_TOL } from "../tolerances";
import { DoubleDescription, Enumeration } from "./double-description";
import { GeneratorCheck } from "./generator-check";
import { rowKey } from "./keys";

/** Where many rows meet in a ray, rounding builds up on the way to it. Later tries allow for more, or take another way. */
const TRIES = 8;
/** Degenerate rays between two polls of the host. */
const POLL_MASK = 63;


@unmanaged
export class EdgeCheck {
  private A: usize;
  private dimension: i32;
  private equalities: i32;
  private lineCount: i32;
  private maxRays: i32;
  /** The key of an edge, for each of its ends. */
  private ends: List = new List(8);
  private figureRows: List;
  private figureKeys: List = new List(8);
  /** One enumeration for each length of the sets of rows, made when it is first needed. */
  private figures: usize;
  private figureCount: i32 = 0;
  private generatorCheck: GeneratorCheck;

  constructor(A: usize, rowCount: i32, dimension: i32, equalities: i32, lineCount: i32, maxRays: i32) {
    this.A = A;
    this.dimension = dimension;
    this.equalities = equalities;
    this.lineCount = lineCount;
    this.maxRays = maxRays;
    this.figureRows = new List(8 * padded(dimension));
    this.figures = integers(wordsFor(rowCount) + 1);
    this.generatorCheck = new GeneratorCheck(dimension, equalities);
  }

  /** Notes the edges that leave the ray on some rows. False if they are in doubt. */
  addRay(rows: usize, count: i32): bool {
    if (this.equalities + count + this.lineCount == this.dimension - 1) {
      let key: u64 = 0;
      for (let i = 0; i < count; i++) key += rowKey(intAt(rows, i));
      for (let i = 0; i < count; i++) store<u64>(this.ends.push(), key - rowKey(intAt(rows, i)));
      return true;
    }
    if ((++this.figureCount & POLL_MASK) == 0) poll();
    for (let turn = 0, leniency: f64 = 0; turn < TRIES; turn++) {
      if (this.addFigure(rows, count, leniency, (turn & 1) == 1)) return true;
      if (turn & 1) leniency = max(RETRY_INCIDENCE_TOL, 10 * leniency);
    }
    return false;
  }

  /** A hash table holds each key, with the times that it has come in its last two bits. */
  closes(): bool {
    const count = this.ends.count;
    const mask = (1 << (32 - clz(count))) - 1;
    const table = reals(mask + 1);
    let open = 0;
    for (let i = 0; i < count; i++) {
      const key = wordAt(this.ends.data, i) & ~3;
      let place = (<i32>(key >> 32)) & mask;
      while (wordAt(table, place) != 0 && (wordAt(table, place) & ~3) != key) place = (place + 1) & mask;
      const times = (<i32>wordAt(table, place)) & 3;
      if (times == 2) return false;
      open += 1 - 2 * times;
      store<u64>(offset(table, place), key + times + 1);
    }
    return open == 0;
  }

  /** At a degenerate ray, the edges are the rays of the cone of its own rows. */
  private addFigure(rows: usize, count: i32, leniency: f64, isBackward: bool): bool {
    const width = padded(this.dimension);
    const equalities = this.equalities;
    const total = equalities + count;
    this.figureRows.reserve(total);
    this.figureKeys.reserve(total);
    const own = this.figureRows.data;
    const keys = this.figureKeys.data;
    for (let i = 0; i < total; i++) {
      const row = i < equalities ? i : intAt(rows, isBackward ? total - 1 - i : i - equalities);
      copy(offset(own, i * width), offset(this.A, row * width), width);
      store<u64>(offset(keys, i), rowKey(row));
    }
    const words = wordsFor(total);
    if (!intAt(this.figures, words))
      putInt(this.figures, words, changetype<i32>(new DoubleDescription(this.dimension, words)));
    const figure = changetype<DoubleDescription>(intAt(this.figures, words));
    if (figure.run(own, total, equalities, this.maxRays, leniency) != Enumeration.Done) return false;
    if (this.dimension - figure.basis.count != this.lineCount + 1) return false;
    if (!this.generatorCheck.passes(own, total, figure)) return false;
    for (let i = 0; i < figure.rays.count; i++) {
      const set = figure.incidence.record(i);
      let key: u64 = 0;
      for (let w = 0; w < words; w++)
        for (let word = wordAt(set, w); word; word &= word - 1) key += wordAt(keys, 64 * w + <i32>ctz(word));
      store<u64>(this.ends.push(), key);
    }
    return true;
  }
}
