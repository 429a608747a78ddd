// Polytopes by their vertices, cut one half-space at a time. A point is [t, 1], and a row holds where row . point <= 0.
//
// Each vertex lies on just `dimension` cuts and has as many neighbours, and a cut only asks which side a vertex is on.
// No answer to that can break the graph, and each new vertex is a mean of two old ones. So rounding moves the
// polytope's boundary by no more than rounding, however degenerate the rows are.
import { at, intAt, List, offset, padded, put, putInt } from "../dense/memory";
import { findInteger, shortDot } from "../dense/short";
import { clear, copy, multiplyAdd } from "../dense/vector";
import { CUT_TOL } from "../tolerances";

/** A link is a neighbour's index, and in its low bits the neighbour's slot that leads back. */
const SLOT_BITS = 5;
const SLOT_MASK = 31;


@unmanaged
export class PolytopeStack {
  dimension: i32;
  width: i32;
  /** Of the top polytope's vertices. */
  count: i32;
  /** The vertices that have been looked at, as a measure of work. */
  work: f64 = 0;
  /** A point, the label of the cut in each slot, and the link along the edge that leaves each cut. */
  private vertices: List;
  /** The top polytope's vertices start at `first`. Those below `floor` belong to the polytopes under it, and never change. */
  private first: i32 = 0;
  private floor: i32 = 0;
  private cuts: i32;
  /** `first`, `count`, `floor` and `cuts` of each polytope below the top one. */
  private below: List = new List(16);
  private heights: List = new List(8);
  /** Each vertex's index after a cut, shifted as in a link; or a negative number. */
  private moved: List = new List(4);
  private kept: List = new List(4);
  /** The edges that a cut crosses, as a kept vertex and its slot. */
  private crossed: List = new List(4);

  /** Starts with a simplex around the box of that radius. */
  constructor(dimension: i32, radius: f64) {
    const width = padded(dimension + 1);
    this.dimension = dimension;
    this.width = width;
    this.count = dimension + 1;
    this.cuts = dimension + 1;
    this.vertices = new List(recordBytes(dimension));
    for (let i = 0; i <= dimension; i++) {
      const vertex = this.vertices.push();
      clear(vertex, width);
      put(vertex, dimension, 1);
      for (let slot = 0; slot < dimension; slot++) {
        const other = slot == i ? dimension : slot;
        put(vertex, slot, slot == i ? radius * <f64>(2 * dimension - 1) : -radius);
        putInt(this.labels(vertex), slot, other);
        putInt(this.links(vertex), slot, (other << SLOT_BITS) | (other == dimension || i == dimension ? slot : i));
      }
    }
  }


  @inline
  vertex(index: i32): usize {
    return this.vertices.record(this.first + index);
  }


  @inline
  labels(vertex: usize): usize {
    return offset(vertex, this.width);
  }


  @inline
  private links(vertex: usize): usize {
    return this.labels(vertex) + ((<usize>this.dimension) << 2);
  }

  /** The slot of a label, or -1. */
  @inline
  slotOf(vertex: usize, label: i32): i32 {
    const slot = findInteger(this.labels(vertex), label, this.dimension);
    return slot < this.dimension ? slot : -1;
  }

  /** Puts the top polytope on the stack again. They share their vertices until it is cut. */
  push(): void {
    v128.store(this.below.push(), i32x4(this.first, this.count, this.floor, this.cuts));
    this.floor = max(this.floor, this.first + this.count);
  }

  pop(): void {
    const saved = this.below.record(--this.below.count);
    this.first = intAt(saved, 0);
    this.count = intAt(saved, 1);
    this.floor = intAt(saved, 2);
    this.cuts = intAt(saved, 3);
  }

  /** Whether some vertex is above a level of the row; or, with `isAbove` false, whether some vertex is not. */
  @inline
  hasVertex(row: usize, level: f64, isAbove: bool): bool {
    const width = this.width;
    const stride = this.vertices.recordBytes;
    const end = this.vertex(this.count);
    let vertex = this.vertex(0);
    while (vertex < end && shortDot(row, vertex, width) - level > 0 != isAbove) vertex += stride;
    this.work += <f64>this.count;
    return vertex < end;
  }

  /** Keeps the part with row . point <= level. Each cut is loosened by its own tiny amount, which parts degenerate vertices. */
  cut(row: usize, level: f64): void {
    // With a constant dimension, the sizes of a record fold into the code.
    if (this.dimension == 2) this.cutIn(2, row, level);
    else if (this.dimension == 3) this.cutIn(3, row, level);
    else if (this.dimension == 4) this.cutIn(4, row, level);
    else this.cutIn(this.dimension, row, level);
  }


  @inline
  private cutIn(dimension: i32, row: usize, level: f64): void {
    const share = <f64>((<u32>this.cuts * 0x9e3779b9) >>> 8) / <f64>(1 << 24);
    const count = this.count;
    const kept = this.sort(dimension, row, level + CUT_TOL * (0.5 + 0.5 * share));
    if (kept == count) return;
    // The new vertices go under the old ones if there is room, and otherwise over them.
    const crossings = min(kept, count - kept) * dimension;
    const first = this.floor + kept + crossings <= this.first ? this.floor : max(this.floor, this.first + count);
    if (first + kept + crossings > this.vertices.capacity) this.vertices.reserve(first + kept + crossings);
    if (crossings >= this.crossed.capacity) this.crossed.reserve(crossings + 1);
    const target = this.vertices.record(first);
    this.copyKept(dimension, target, kept);
    this.crossEdges(dimension, target, kept);
    this.joinCrossings(dimension, target, kept);
    this.first = first;
    this.count = kept + this.crossed.count;
    this.work += <f64>(this.count * dimension);
    this.cuts++;
  }

  /** Fills `heights`, `moved` and `kept`, and returns how many vertices are kept. */
  @inline
  private sort(dimension: i32, row: usize, level: f64): i32 {
    const count = this.count;
    const width = padded(dimension + 1);
    const stride = <usize>recordBytes(dimension);
    if (count > this.moved.capacity) {
      this.heights.reserve(count);
      this.moved.reserve(count);
      this.kept.reserve(count);
    }
    const heights = this.heights.data;
    const moved = this.moved.data;
    const list = this.kept.data;
    let kept = 0;
    for (let i = 0, vertex = this.vertex(0); i < count; i++, vertex += stride) {
      const height = shortDot(row, vertex, width) - level;
      const isAbove = <i32>(height > 0);
      put(heights, i, height);
      putInt(moved, i, (kept << SLOT_BITS) | -isAbove);
      putInt(list, kept, i);
      kept += 1 - isAbove;
    }
    this.work += <f64>count;
    return kept;
  }

  /** Writes the kept vertices, and lists the edges that the cut crosses. Each of those will have its own new vertex. */
  @inline
  private copyKept(dimension: i32, target: usize, kept: i32): void {
    const stride = <usize>recordBytes(dimension);
    const links = <usize>(8 * padded(dimension + 1) + 4 * dimension);
    const moved = this.moved.data;
    const crossed = this.crossed.data;
    let found = 0;
    for (let k = 0, source = this.vertex(0); k < kept; k++) {
      const i = intAt(this.kept.data, k);
      const old = source + <usize>i * stride;
      copyRecord(target, old, links);
      for (let slot = 0; slot < dimension; slot++) {
        const link = intAt(old + links, slot);
        const other = intAt(moved, link >> SLOT_BITS);
        const isCrossed = other >> 31;
        const crossing = ((kept + found) << SLOT_BITS) | slot;
        putInt(target + links, slot, (crossing & isCrossed) | ((other | (link & SLOT_MASK)) & ~isCrossed));
        putInt(crossed, found, (i << SLOT_BITS) | slot);
        found -= isCrossed;
      }
      target += stride;
    }
    this.crossed.count = found;
  }

  /** Writes those new vertices, each linked to its kept one alone. */
  @inline
  private crossEdges(dimension: i32, target: usize, kept: i32): void {
    const stride = <usize>recordBytes(dimension);
    const labels = <usize>(8 * padded(dimension + 1));
    const links = <usize>(8 * padded(dimension + 1) + 4 * dimension);
    const source = this.vertex(0);
    const heights = this.heights.data;
    for (let k = 0, crossing = target + <usize>kept * stride; k < this.crossed.count; k++, crossing += stride) {
      const index = intAt(this.crossed.data, k) >> SLOT_BITS;
      const slot = intAt(this.crossed.data, k) & SLOT_MASK;
      const old = source + <usize>index * stride;
      const other = intAt(old + links, slot) >> SLOT_BITS;
      const lost = source + <usize>other * stride;
      const way = at(heights, index) / (at(heights, index) - at(heights, other));
      const toward = f64x2.splat(way);
      const rest = f64x2.splat(1 - way);
      for (let byte: usize = 0; byte < labels; byte += 16)
        v128.store(crossing + byte, multiplyAdd(f64x2.mul(v128.load(old + byte), rest), lost + byte, toward));
      // The labels, and then links of -1.
      for (let byte = labels; byte < stride; byte += 16) {
        const isLink = i32x4.ge_s(i32x4.add(i32x4.splat(<i32>byte), i32x4(0, 4, 8, 12)), i32x4.splat(<i32>links));
        v128.store(crossing + byte, v128.or(v128.load(old + byte), isLink));
      }
      put(crossing, dimension, 1);
      putInt(crossing + labels, slot, this.cuts);
      putInt(crossing + links, slot, intAt(this.moved.data, index) | slot);
    }
  }

  /** Links the new vertices to each other, by walking round the lost part of each polygon that two of them share. */
  @inline
  private joinCrossings(dimension: i32, target: usize, kept: i32): void {
    const stride = <usize>recordBytes(dimension);
    const labels = <usize>(8 * padded(dimension + 1));
    const links = <usize>(8 * padded(dimension + 1) + 4 * dimension);
    const source = this.vertex(0);
    const moved = this.moved.data;
    for (let k = 0, own = target + <usize>kept * stride + links; k < this.crossed.count; k++, own += stride) {
      const start = source + <usize>(intAt(this.crossed.data, k) >> SLOT_BITS) * stride;
      const outward = intAt(start + links, intAt(this.crossed.data, k) & SLOT_MASK);
      let open: u32 = 0;
      for (let slot = 0; slot < dimension; slot += 4) open |= i32x4.bitmask(v128.load(own + (slot << 2))) << slot;
      for (open &= (1 << dimension) - 1; open; open &= open - 1) {
        const side = <i32>ctz(open);
        let leaving = intAt(start + labels, side);
        let link = outward;
        let vertex = source + <usize>(link >> SLOT_BITS) * stride;
        let slot = findInteger(vertex + labels, leaving, dimension);
        do {
          leaving = intAt(vertex + labels, link & SLOT_MASK);
          link = intAt(vertex + links, slot);
          vertex = source + <usize>(link >> SLOT_BITS) * stride;
          slot = findInteger(vertex + labels, leaving, dimension);
        } while (intAt(moved, link >> SLOT_BITS) < 0);
        const end = target + <usize>(intAt(moved, link >> SLOT_BITS) >> SLOT_BITS) * stride;
        const other = intAt(end + links, link & SLOT_MASK) >> SLOT_BITS;
        putInt(own, side, (other << SLOT_BITS) | slot);
        putInt(target + <usize>other * stride + links, slot, ((kept + k) << SLOT_BITS) | side);
      }
    }
  }
}


@inline
function recordBytes(dimension: i32): i32 {
  return 8 * (padded(dimension + 1) + padded(dimension));
}

/** Copies at least so many bytes of a record, which has 32 or more. */
@inline
function copyRecord(target: usize, source: usize, bytes: usize): void {
  v128.store(target, v128.load(source));
  v128.store(target, v128.load(source, 16), 16);
  if (bytes > 32) v128.store(target, v128.load(source, 32), 32);
  if (bytes > 48) v128.store(target, v128.load(source, 48), 48);
  if (bytes > 64) copy(target + 64, source + 64, <i32>((bytes - 57) >> 3));
}
