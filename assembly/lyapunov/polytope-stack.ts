// Polytopes by their vertices, cut one half-space at a time. A point is [t, 1], and a row holds where row . point <= 0.
//
// Each vertex lies on just `dimension` cuts and has as many neighbours, and a cut only asks which side a vertex is on.
// No answer to that can break the graph, and each new vertex is a mean of two old ones. So rounding moves the
// polytope's boundary by no more than rounding, however degenerate the rows are.
import { at, intAt, List, offset, padded, put, putInt } from "../dense/memory";
import { addScaled, clear, copy, dot, setScaled } from "../dense/vector";
import { LOOSENED } from "../tolerances";

/** A link is a neighbour's index, and in its low bits the neighbour's slot that leads back. */
const SLOT_BITS = 5;
const SLOT_MASK = 31;


@unmanaged
export class PolytopeStack {
  dimension: i32;
  width: i32;
  /** The top polytope's vertices are those from `first` on. */
  first: i32 = 0;
  /** The vertices that have been looked at, as a measure of work. */
  work: f64 = 0;
  /** A point, the label of the cut in each slot, and the link along the edge that leaves each cut. */
  private vertices: List;
  private cuts: i32;
  /** `first` and `cuts` of each polytope below the top one. */
  private below: List = new List(8);
  private heights: List = new List(8);
  private moved: List = new List(4);

  /** Starts with a simplex around the box of that radius. */
  constructor(dimension: i32, radius: f64) {
    const width = padded(dimension + 1);
    this.dimension = dimension;
    this.width = width;
    this.cuts = dimension + 1;
    this.vertices = new List(8 * (width + padded(dimension)));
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

  get count(): i32 {
    return this.vertices.count - this.first;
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
    let slot = this.dimension - 1;
    while (slot >= 0 && intAt(this.labels(vertex), slot) != label) slot--;
    return slot;
  }

  /** Puts a copy of the top polytope on the stack. */
  push(): void {
    const count = this.count;
    const saved = this.below.push();
    putInt(saved, 0, this.first);
    putInt(saved, 1, this.cuts);
    this.vertices.reserve(this.first + 2 * count);
    memory.copy(this.vertex(count), this.vertex(0), <usize>count * this.vertices.recordBytes);
    this.first += count;
    this.vertices.count += count;
  }

  pop(): void {
    const saved = this.below.record(--this.below.count);
    this.vertices.count = this.first;
    this.first = intAt(saved, 0);
    this.cuts = intAt(saved, 1);
  }

  /** How many vertices are above a level of the row. */
  countAbove(row: usize, level: f64): i32 {
    const count = this.count;
    const width = this.width;
    const stride = this.vertices.recordBytes;
    this.heights.reserve(count);
    const heights = this.heights.data;
    let above = 0;
    for (let i = 0, vertex = this.vertex(0); i < count; i++, vertex += stride) {
      const height = dot(row, vertex, width) - level;
      put(heights, i, height);
      above += <i32>(height > 0);
    }
    this.work += <f64>count;
    return above;
  }

  /** Keeps the part with row . point <= level. Each cut is loosened by its own tiny amount, which parts degenerate vertices. */
  cut(row: usize, level: f64): void {
    const share = <f64>((<u32>this.cuts * 0x9e3779b9) >>> 8) / <f64>(1 << 24);
    const count = this.count;
    const above = this.countAbove(row, level + LOOSENED * (0.5 + 0.5 * share));
    if (above == 0) return;
    this.vertices.reserve(this.first + 2 * count + min(above, count - above) * this.dimension);
    this.moved.reserve(count);
    for (let i = 0, kept = 0; i < count; i++) putInt(this.moved.data, i, at(this.heights.data, i) > 0 ? -1 : kept++);
    const total = this.crossEdges(count, count - above);
    for (let i = 0; i < count; i++) if (intAt(this.moved.data, i) >= 0) this.joinCrossings(i, count);
    memory.copy(this.vertex(0), this.vertex(count), <usize>total * this.vertices.recordBytes);
    this.vertices.count = this.first + total;
    this.work += <f64>(total * this.dimension);
    this.cuts++;
  }

  /** Writes the kept vertices after the old ones, and then one for each edge that the cut crosses. Returns their number. */
  private crossEdges(count: i32, total: i32): i32 {
    const words = <i32>(this.vertices.recordBytes >> 3);
    const moved = this.moved.data;
    const heights = this.heights.data;
    for (let i = 0; i < count; i++) {
      const index = intAt(moved, i);
      if (index < 0) continue;
      const old = this.vertex(i);
      const kept = this.vertex(count + index);
      copy(kept, old, words);
      for (let slot = 0; slot < this.dimension; slot++) {
        const link = intAt(this.links(old), slot);
        const other = link >> SLOT_BITS;
        if (intAt(moved, other) >= 0) {
          putInt(this.links(kept), slot, (intAt(moved, other) << SLOT_BITS) | (link & SLOT_MASK));
          continue;
        }
        const crossing = this.vertex(count + total);
        const way = at(heights, i) / (at(heights, i) - at(heights, other));
        copy(crossing, old, words);
        setScaled(crossing, 1 - way, old, this.width);
        addScaled(crossing, way, this.vertex(other), this.width);
        put(crossing, this.dimension, 1);
        putInt(this.labels(crossing), slot, this.cuts);
        putInt(this.links(crossing), slot, (index << SLOT_BITS) | slot);
        putInt(this.links(kept), slot, (total++ << SLOT_BITS) | slot);
      }
    }
    return total;
  }

  /** Links each crossing beside a kept vertex to the others, by walking round the lost part of each polygon that they share. */
  private joinCrossings(index: i32, count: i32): void {
    const moved = this.moved.data;
    const start = this.vertex(index);
    for (let slot = 0; slot < this.dimension; slot++) {
      const outward = intAt(this.links(start), slot);
      if (intAt(moved, outward >> SLOT_BITS) >= 0) continue;
      const crossing = intAt(this.links(this.vertex(count + intAt(moved, index))), slot) >> SLOT_BITS;
      for (let side = 0; side < this.dimension; side++) {
        if (side == slot) continue;
        let leaving = intAt(this.labels(start), side);
        let link = outward;
        let vertex = this.vertex(link >> SLOT_BITS);
        while (intAt(moved, link >> SLOT_BITS) < 0) {
          const entered = intAt(this.labels(vertex), link & SLOT_MASK);
          link = intAt(this.links(vertex), this.slotOf(vertex, leaving));
          leaving = entered;
          vertex = this.vertex(link >> SLOT_BITS);
        }
        const other = intAt(this.links(this.vertex(count + intAt(moved, link >> SLOT_BITS))), link & SLOT_MASK);
        putInt(this.links(this.vertex(count + crossing)), side, (other & ~SLOT_MASK) | this.slotOf(vertex, leaving));
      }
    }
  }
}
