import { clearBits, copyBits, countCommon, flipBit, isSubset, putWord, wordAt } from "../dense/bits";
import { multiply } from "../dense/matrix";
import { at, intAt, integers, List, offset, padded, putInt, reals } from "../dense/memory";
import { RowBasis } from "../dense/row-basis";
import { addScaled, copy, norm, setScaled } from "../dense/vector";
import { countWork } from "../host";
import { INCIDENCE_TOL, SEPARATION_TOL } from "../tolerances";
import { simplexRay, spanRows } from "./simplex-start";

export const enum Enumeration {
  Done,
  /** Rounding could have decided a sign. */
  InDoubt,
  TooMany,
}

/** The extreme rays and the lines of the cone A y >= 0, by the double description method. Rows have unit length. */
@unmanaged
export class DoubleDescription {
  /** The lines are the axes of this basis from `count` on. */
  basis: RowBasis;
  rays: List;
  /** For each ray, the set of rows that it lies on. */
  incidence: List;
  private A: usize = 0;
  private width: i32;
  private words: i32;
  /** The dimension of the cone's pointed part, before any inequality flattens it. */
  private rank: i32 = 0;
  /** A ray within `incident` of a row lies on it, and one beyond `apart` does not. */
  private incident: f64 = 0;
  private apart: f64 = 0;

  private products: List = new List(8);
  /** Indices of rays: those that the new row cuts off, those that may neighbour any of them, and those of one. */
  private cut: List = new List(4);
  private near: List = new List(4);
  private nearest: List = new List(4);
  /** The sets of the `near` rays, keeping only the words that a cut ray uses. */
  private nearSets: List = new List(8);
  private usedWords: usize;
  private usedWordCount: i32 = 0;
  private union: usize;
  private cutSet: usize;
  private common: usize;

  /** Its sets have room for 64 rows in each word. */
  constructor(dimension: i32, words: i32) {
    this.width = padded(dimension);
    this.words = words;
    this.basis = new RowBasis(dimension);
    this.rays = new List(8 * padded(dimension));
    this.incidence = new List(8 * words);
    this.usedWords = integers(words);
    this.union = reals(words);
    this.cutSet = reals(words);
    this.common = reals(words);
  }

  /**
   * The first `equalities` rows hold with equality, and appear in no ray's set. A ray within `leniency` of a row is
   * guessed to lie on it.
   */
  run(A: usize, rowCount: i32, equalities: i32, maxRays: i32, leniency: f64): Enumeration {
    this.A = A;
    this.incident = max(INCIDENCE_TOL, leniency);
    this.apart = max(SEPARATION_TOL, 10 * leniency);
    this.basis.reset();
    this.rays.count = 0;
    this.incidence.count = 0;
    if (!spanRows(this.basis, A, 0, equalities, this.incident, this.apart)) return Enumeration.InDoubt;
    const fixed = this.basis.count;
    if (!spanRows(this.basis, A, equalities, rowCount, this.incident, this.apart)) return Enumeration.InDoubt;
    this.startFromSimplex(fixed);
    for (let row = equalities; row < rowCount; row++) {
      if (this.basis.find(row) >= 0) continue;
      if (!this.classify(row)) return Enumeration.InDoubt;
      if (this.cut.count == 0) continue;
      this.gatherNear();
      for (let i = 0; i < this.cut.count; i++) {
        if (!this.joinNeighbours(intAt(this.cut.data, i), row)) return Enumeration.InDoubt;
        if (this.rays.count - this.cut.count > maxRays) return Enumeration.TooMany;
      }
      this.removeCut();
    }
    return Enumeration.Done;
  }

  /** Each inequality of the basis gives the ray that lies on all the others. */
  private startFromSimplex(fixed: i32): void {
    const basis = this.basis;
    this.rank = basis.count - fixed;
    for (let i = fixed; i < basis.count; i++) {
      const ray = this.rays.push();
      const set = this.incidence.push();
      simplexRay(basis, i, ray);
      clearBits(set, this.words);
      for (let j = fixed; j < basis.count; j++) if (j != i) flipBit(set, basis.label(j));
    }
  }

  /** Sorts the rays by their side of a row. False if a side is in doubt. */
  private classify(row: i32): bool {
    const count = this.rays.count;
    this.products.reserve(count);
    const products = this.products.data;
    multiply(products, this.rays.data, count, this.width, offset(this.A, row * this.width));
    this.cut.count = 0;
    countWork(count * this.width);
    const apart = this.apart;
    for (let i = 0; i < count; i++) {
      const product = at(products, i);
      if (product > apart) continue;
      if (product < -apart) store<i32>(this.cut.push(), i);
      else if (abs(product) > this.incident) return false;
      else flipBit(this.incidence.record(i), row);
    }
    return true;
  }

  /** Neighbours share rank - 2 rows, so only rays that share as many with the cut rays together can matter. */
  private gatherNear(): void {
    const words = this.words;
    const union = this.union;
    const usedWords = this.usedWords;
    clearBits(union, words);
    for (let i = 0; i < this.cut.count; i++) {
      const set = this.incidence.record(intAt(this.cut.data, i));
      for (let w = 0; w < words; w++) putWord(union, w, wordAt(union, w) | wordAt(set, w));
    }
    let used = 0;
    for (let w = 0; w < words; w++) if (wordAt(union, w)) putInt(usedWords, used++, w);
    this.usedWordCount = used;

    const count = this.rays.count;
    const needed: i64 = this.rank - 2;
    this.near.reserve(count);
    this.nearSets.reserve(count * used);
    const near = this.near.data;
    let target = this.nearSets.data;
    let found = 0;
    for (let i = 0, set = this.incidence.data; i < count; i++, set = offset(set, words)) {
      let shared: i64 = 0;
      for (let w = 0; w < used; w++) {
        const word = wordAt(set, intAt(usedWords, w));
        putWord(target, w, word);
        shared += popcnt(word & wordAt(union, intAt(usedWords, w)));
      }
      if (shared < needed) continue;
      putInt(near, found++, i);
      target = offset(target, used);
    }
    this.near.count = found;
    this.nearest.reserve(found);
  }

  /** Adds a ray on the new row for each edge from a cut ray to a kept one. False if one cancels out. */
  private joinNeighbours(cutRay: i32, row: i32): bool {
    const used = this.usedWordCount;
    const cutSet = this.cutSet;
    const sets = this.nearSets.data;
    const near = this.near.data;
    const nearest = this.nearest.data;
    const needed = this.rank - 2;
    for (let w = 0; w < used; w++) putWord(cutSet, w, wordAt(this.incidence.record(cutRay), intAt(this.usedWords, w)));

    let count = 0;
    if (used == 1) {
      const word = wordAt(cutSet, 0);
      for (let i = 0, end = this.near.count; i < end; i++) {
        if (<i32>popcnt(wordAt(sets, i) & word) >= needed) putInt(nearest, count++, i);
      }
    } else {
      for (let i = 0, end = this.near.count, set = sets; i < end; i++, set = offset(set, used)) {
        if (countCommon(set, cutSet, used) >= needed) putInt(nearest, count++, i);
      }
    }
    countWork(this.near.count * used);

    // Any rank - 2 rows of a ray that lies on just rank - 1 make an edge.
    const simple = countCommon(cutSet, cutSet, used) == needed + 1;
    for (let i = 0; i < count; i++) {
      const keptRay = intAt(near, intAt(nearest, i));
      if (!(at(this.products.data, keptRay) > this.apart)) continue;
      if ((simple || this.sharesEdge(cutRay, i, count)) && !this.addRay(cutRay, keptRay, row)) return false;
    }
    return true;
  }

  /** Two rays share an edge if no third lies on all the rows that they share. */
  private sharesEdge(cutRay: i32, candidate: i32, count: i32): bool {
    const used = this.usedWordCount;
    const sets = this.nearSets.data;
    const nearest = this.nearest.data;
    const common = this.common;
    countWork(count * used);
    const set = offset(sets, intAt(nearest, candidate) * used);
    for (let w = 0; w < used; w++) putWord(common, w, wordAt(set, w) & wordAt(this.cutSet, w));
    for (let i = 0; i < count; i++) {
      const third = intAt(nearest, i);
      if (
        isSubset(common, offset(sets, third * used), used) &&
        i != candidate &&
        intAt(this.near.data, third) != cutRay
      )
        return false;
    }
    return true;
  }

  private addRay(cutRay: i32, keptRay: i32, row: i32): bool {
    const width = this.width;
    const above = at(this.products.data, keptRay);
    const below = -at(this.products.data, cutRay);
    const ray = this.rays.push();
    setScaled(ray, above, this.rays.record(cutRay), width);
    addScaled(ray, below, this.rays.record(keptRay), width);
    const length = norm(ray, width);
    setScaled(ray, 1 / length, ray, width);

    const set = this.incidence.push();
    const cutSet = this.incidence.record(cutRay);
    const keptSet = this.incidence.record(keptRay);
    for (let w = 0; w < this.words; w++) putWord(set, w, wordAt(cutSet, w) & wordAt(keptSet, w));
    flipBit(set, row);
    return length * SEPARATION_TOL > INCIDENCE_TOL * 0.01 * (above + below);
  }

  private removeCut(): void {
    for (let i = this.cut.count - 1; i >= 0; i--) {
      const ray = intAt(this.cut.data, i);
      copy(this.rays.record(ray), this.rays.record(--this.rays.count), this.width);
      copyBits(this.incidence.record(ray), this.incidence.record(--this.incidence.count), this.words);
    }
  }
}
