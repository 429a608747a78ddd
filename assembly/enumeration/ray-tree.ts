// Measures every ray against every row. A tree of boxes round the rays shows most of them clear of a row at once.
import { multiply } from "../dense/matrix";
import { at, intAt, integers, List, offset, putInt, reals } from "../dense/memory";
import { multiplyAdd, sumLanes } from "../dense/vector";
import { countWork } from "../host";
import { RAY_RESIDUAL_TOL, RAY_SLACK_TOL, SEPARATION_TOL } from "../tolerances";

const LEAF_RAYS = 32;
/** With fewer rows, building the tree costs more than it saves. */
const LEAST_ROWS = 150;
const MAX_DEPTH = 60;
/** Rays measured at once. */
const BATCH = 256;

/** After it come the centre of its box and the half-widths. Its first child, if it has any, is the next node. */
@unmanaged
class Node {
  from: i32;
  to: i32;
  /** The first node that is not below it. */
  after: i32;
}

const HEADER = 16;


@unmanaged
export class RayTree {
  private rays: List;
  private width: i32;
  private nodes: List;
  private products: usize = reals(BATCH);
  /** Each ray and row that meet. */
  private meetings: List = new List(8);

  /** Puts the rays in a new order. */
  constructor(rays: List, rowCount: i32) {
    const width = <i32>(rays.recordBytes >> 3);
    this.rays = rays;
    this.width = width;
    this.nodes = new List(HEADER + 16 * width);
    this.build(0, rays.count, rowCount < LEAST_ROWS ? 0 : MAX_DEPTH);
  }

  /** Lists, for each ray, the rows of a range that it lies on, and then -1. False unless it is clearly inside the others. */
  listRows(A: usize, from: i32, to: i32, lists: List): bool {
    for (let row = from; row < to; row++) if (!this.meet(offset(A, row * this.width), row)) return false;
    const meetings = this.meetings;
    const ends = integers(this.rays.count);
    for (let k = 0; k < meetings.count; k++) {
      const ray = intAt(meetings.data, 2 * k);
      putInt(ends, ray, intAt(ends, ray) + 1);
    }
    lists.reserve(meetings.count + this.rays.count);
    for (let ray = 0; ray < this.rays.count; ray++) {
      const start = lists.count;
      lists.count += intAt(ends, ray) + 1;
      putInt(lists.data, lists.count - 1, -1);
      putInt(ends, ray, start);
    }
    for (let k = 0; k < meetings.count; k++) {
      const ray = intAt(meetings.data, 2 * k);
      putInt(lists.data, intAt(ends, ray), intAt(meetings.data, 2 * k + 1));
      putInt(ends, ray, intAt(ends, ray) + 1);
    }
    return true;
  }

  /** Halves the box across its widest side. */
  private build(from: i32, to: i32, levels: i32): void {
    const width = this.width;
    const rays = this.rays;
    const index = this.nodes.count;
    const centre = this.nodes.push() + HEADER;
    const half = offset(centre, width);
    for (let j = 0; j < width; j += 2) {
      let low = f64x2.splat(Infinity);
      let high = f64x2.splat(-Infinity);
      for (let entry = offset(rays.record(from), j), end = rays.record(to); entry < end; entry = offset(entry, width)) {
        low = f64x2.pmin(low, v128.load(entry));
        high = f64x2.pmax(high, v128.load(entry));
      }
      v128.store(offset(centre, j), f64x2.mul(f64x2.add(high, low), f64x2.splat(0.5)));
      v128.store(offset(half, j), f64x2.mul(f64x2.sub(high, low), f64x2.splat(0.5)));
    }
    if (levels > 0 && to - from > LEAF_RAYS) {
      let axis = 0;
      for (let j = 1; j < width; j++) if (at(half, j) > at(half, axis)) axis = j;
      const middle = this.partition(from, to, axis, at(centre, axis));
      if (middle > from && middle < to) {
        this.build(from, middle, levels - 1);
        this.build(middle, to, levels - 1);
      }
    }
    const node = changetype<Node>(this.nodes.record(index));
    node.from = from;
    node.to = to;
    node.after = this.nodes.count;
  }

  /** Moves the rays below a level to the front, with no branch on the data. Returns where the others start. */
  private partition(from: i32, to: i32, axis: i32, level: f64): i32 {
    const bytes = this.rays.recordBytes;
    let front = this.rays.record(from);
    for (let ray = front, end = this.rays.record(to); ray < end; ray += bytes) {
      const isBelow = at(ray, axis) < level;
      for (let byte: usize = 0; byte < bytes; byte += 16) {
        const pair = v128.load(ray + byte);
        v128.store(ray + byte, v128.load(front + byte));
        v128.store(front + byte, pair);
      }
      front += bytes * <usize>isBelow;
    }
    return <i32>((front - this.rays.data) / bytes);
  }

  private meet(normal: usize, row: i32): bool {
    const bytes = this.rays.recordBytes;
    for (let index = 0, count = this.nodes.count; index < count;) {
      const node = changetype<Node>(this.nodes.record(index));
      const centre = changetype<usize>(node) + HEADER;
      let least = f64x2.splat(0);
      for (let byte: usize = 0; byte < bytes; byte += 16) {
        const pair = v128.load(normal + byte);
        const reach = f64x2.mul(f64x2.abs(pair), v128.load(centre + bytes + byte));
        least = f64x2.sub(multiplyAdd(least, centre + byte, pair), reach);
      }
      if (sumLanes(least) > SEPARATION_TOL) index = node.after;
      else if (++index == node.after && !this.meetLeaf(node, normal, row)) return false;
    }
    return true;
  }

  private meetLeaf(node: Node, normal: usize, row: i32): bool {
    const products = this.products;
    const meetings = this.meetings;
    const clear = f64x2.splat(RAY_SLACK_TOL);
    for (let first = node.from; first < node.to; first += BATCH) {
      const count = min(BATCH, node.to - first);
      multiply(products, this.rays.record(first), count, this.width, normal);
      if (meetings.count + BATCH >= meetings.capacity) meetings.reserve(meetings.count + BATCH + 1);
      const list = meetings.data;
      let found = meetings.count;
      let doubts = 0;
      for (let group = 0; group < count; group += 4) {
        const own = offset(products, group);
        if (i64x2.all_true(v128.and(f64x2.gt(v128.load(own), clear), f64x2.gt(v128.load(own, 16), clear)))) continue;
        for (let i = group, end = min(group + 4, count); i < end; i++) {
          const isOn = <i32>(abs(at(products, i)) <= RAY_RESIDUAL_TOL);
          doubts |= 1 - isOn - <i32>(at(products, i) > RAY_SLACK_TOL);
          putInt(list, 2 * found, first + i);
          putInt(list, 2 * found + 1, row);
          found += isOn;
        }
      }
      if (doubts) return false;
      meetings.count = found;
    }
    countWork((node.to - node.from) * this.width);
    return true;
  }
}
