// Simple polytopes by their vertices and edges, cut one half-space at a time. A point is [t, 1].
import type { Table } from "@polylaw/kernels";
import { copyRow, dot } from "./dense.js";

const CUT_TOL = 1e-13;
const CAPACITY = 1 << 15;

export class PolytopeStack {
  private readonly dimension: number;
  private readonly points: Float64Array;
  /** The label of the cut in each slot; and the neighbour along the edge that leaves it, as 32 index + its slot. */
  private readonly labels: Int32Array;
  private readonly links: Int32Array;
  private readonly heights = new Float64Array(CAPACITY);
  private readonly moved = new Int32Array(CAPACITY);
  private pulled = new Float64Array(0);
  private readonly below: number[] = [];
  private readonly crossed = new Int32Array(CAPACITY);
  private first = 0;
  private floor = 0;
  private count: number;
  private cuts: number;

  constructor(dimension: number, radius: number) {
    this.dimension = dimension;
    this.count = dimension + 1;
    this.cuts = dimension + 1;
    this.points = new Float64Array(CAPACITY * (dimension + 1));
    this.labels = new Int32Array(CAPACITY * dimension);
    this.links = new Int32Array(CAPACITY * dimension);
    for (let i = 0; i <= dimension; i++) {
      this.points[i * (dimension + 1) + dimension] = 1;
      for (let slot = 0; slot < dimension; slot++) {
        const other = slot === i ? dimension : slot;
        this.points[i * (dimension + 1) + slot] = slot === i ? radius * (2 * dimension - 1) : -radius;
        this.labels[i * dimension + slot] = other;
        this.links[i * dimension + slot] = (other << 5) | (other === dimension || i === dimension ? slot : i);
      }
    }
  }

  push(rows: Table, map: Table, level: number): boolean {
    const width = this.dimension + 1;
    if (this.pulled.length < rows.rows * width) this.pulled = new Float64Array(2 * rows.rows * width);
    for (let i = 0; i < rows.rows; i++) {
      for (let j = 0; j < width; j++) {
        let sum = 0;
        for (let k = 0; k < map.rows; k++) sum += rows.data[i * map.rows + k] * map.data[k * width + j];
        this.pulled[i * width + j] = sum;
      }
    }
    for (let i = 0; i < rows.rows; i++) if (this.isAllAbove(i * width, level + CUT_TOL)) return false;
    this.below.push(this.first, this.count, this.floor, this.cuts);
    this.floor = Math.max(this.floor, this.first + this.count);
    for (let i = 0; i < rows.rows; i++) {
      this.cut(i * width, level);
      if (this.count > 0) continue;
      this.pop();
      return false;
    }
    return true;
  }

  pop(): void {
    this.cuts = this.below.pop() ?? 0;
    this.floor = this.below.pop() ?? 0;
    this.count = this.below.pop() ?? 0;
    this.first = this.below.pop() ?? 0;
  }

  vertices(): number[][] {
    const width = this.dimension + 1;
    return Array.from({ length: this.count }, (_, i) => [
      ...this.points.subarray((this.first + i) * width, (this.first + i + 1) * width),
    ]);
  }

  private isAllAbove(row: number, level: number): boolean {
    const width = this.dimension + 1;
    for (let i = 0; i < this.count; i++)
      if (!(dot(this.pulled, row, this.points, (this.first + i) * width, width) > level)) return false;
    return true;
  }

  private cut(row: number, level: number): void {
    const { dimension, count, first, heights, moved } = this;
    const loosened = level + CUT_TOL * (0.5 + (0.5 * (Math.imul(this.cuts, 0x9e3779b9) >>> 8)) / (1 << 24));
    let kept = 0;
    for (let i = 0; i < count; i++) {
      heights[i] = dot(this.pulled, row, this.points, (first + i) * (dimension + 1), dimension + 1) - loosened;
      moved[i] = heights[i] > 0 ? -1 : kept++;
    }
    if (kept === count) return;
    const most = kept + Math.min(kept, count - kept) * dimension;
    const target = this.floor + most <= first ? this.floor : Math.max(this.floor, first + count);
    if (target + most > CAPACITY) throw new Error("the baseline's stack is full");
    const total = this.crossEdges(target, kept);
    for (let crossing = kept; crossing < total; crossing++) this.joinCrossing(target, crossing);
    this.first = target;
    this.count = total;
    this.cuts++;
  }

  private crossEdges(target: number, kept: number): number {
    const { dimension, count, first, heights, moved, points, labels, links } = this;
    const width = dimension + 1;
    let total = kept;
    for (let i = 0; i < count; i++) {
      if (moved[i] < 0) continue;
      const old = first + i;
      const own = target + moved[i];
      copyRow(points, own * width, points, old * width, width);
      for (let slot = 0; slot < dimension; slot++) {
        const link = links[old * dimension + slot];
        const other = link >> 5;
        labels[own * dimension + slot] = labels[old * dimension + slot];
        if (moved[other] >= 0) {
          links[own * dimension + slot] = (moved[other] << 5) | (link & 31);
          continue;
        }
        const crossing = target + total;
        this.crossed[total] = (i << 5) | slot;
        const way = heights[i] / (heights[i] - heights[other]);
        for (let j = 0; j < dimension; j++) {
          points[crossing * width + j] =
            (1 - way) * points[old * width + j] + way * points[(first + other) * width + j];
          labels[crossing * dimension + j] = j === slot ? this.cuts : labels[old * dimension + j];
          links[crossing * dimension + j] = -1;
        }
        points[crossing * width + dimension] = 1;
        links[crossing * dimension + slot] = (moved[i] << 5) | slot;
        links[own * dimension + slot] = (total++ << 5) | slot;
      }
    }
    return total;
  }

  private slotOf(vertex: number, label: number): number {
    let slot = 0;
    while (this.labels[vertex + slot] !== label) slot++;
    return slot;
  }

  private joinCrossing(target: number, crossing: number): void {
    const { dimension, first, moved, labels, links } = this;
    const start = (first + (this.crossed[crossing] >> 5)) * dimension;
    const outward = links[start + (this.crossed[crossing] & 31)];
    for (let side = 0, own = (target + crossing) * dimension; side < dimension; side++) {
      if (links[own + side] >= 0) continue;
      let leaving = labels[start + side];
      let link = outward;
      let vertex = (first + (link >> 5)) * dimension;
      while (moved[link >> 5] < 0) {
        const entered = labels[vertex + (link & 31)];
        link = links[vertex + this.slotOf(vertex, leaving)];
        leaving = entered;
        vertex = (first + (link >> 5)) * dimension;
      }
      const other = links[(target + moved[link >> 5]) * dimension + (link & 31)] >> 5;
      const slot = this.slotOf(vertex, leaving);
      links[own + side] = (other << 5) | slot;
      links[(target + other) * dimension + slot] = (crossing << 5) | side;
    }
  }
}
