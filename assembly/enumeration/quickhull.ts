// The extreme rays of the cone A y >= 0 by the dual of Quickhull. Each row waits at one ray that it cuts off, and the
// deepest goes first, so a cut looks only at the rays that it removes, and most redundant rows never cut at all.
//
// A ray that lies on a new row is kept as if it were just inside. So each ray has just rank - 1 rows and as many
// neighbours, and a degenerate one comes as several copies.
import { multiply } from "../dense/matrix";
import { at, intAt, integers, List, offset, padded, putInt, reals } from "../dense/memory";
import { RowBasis } from "../dense/row-basis";
import { findInteger, shortDot } from "../dense/short";
import { copy, multiplyAdd, setScaled, sumLanes } from "../dense/vector";
import { countWork } from "../host";
import { INCIDENCE_TOL, RAY_SLACK_TOL, SEPARATION_TOL } from "../tolerances";
import { rowKey } from "./keys";
import { simplexRay, spanRows } from "./simplex-start";

/** A row looks for its place among this many new rays at a time. */
const BATCH = 16;
/** Above this rank, copies can outnumber the rays without bound. */
const TAME_RANK = 5;
const COPIES_PER_ROW = 2;
const NONE = -1;

/** After it come its point, its rows, and its neighbour along the edge that leaves each row. */
@unmanaged
class Ray {
  /** The sum of its rows' keys. */
  key: u64;
  /** Its product with the row `seen`. */
  product: f64;
  /** The product with the first row that waits here, which is the deepest. */
  depth: f64;
  seen: i32;
  waiting: i32;
}

/** A place in the hash table of new edges. */
@unmanaged
class Edge {
  key: u64;
  /** The end that came first, or NONE once both have come. */
  ray: i32;
  /** The slot of that end's link, or 0 if the place is empty. */
  slot: i32;
}

const HEADER = 32;
/** Values of `waiting` for a ray that is gone. */
const FREE = -2;
const MERGED = -3;


@unmanaged
export class Quickhull {
  /** The lines are the axes of this basis from `count` on. */
  basis: RowBasis;
  /** The rows of the ray last taken. */
  takenRows: List = new List(4);
  private A: usize;
  private rowCount: i32;
  private width: i32;
  private degree: i32 = 0;
  private rays: List;
  private free: List = new List(4);
  private keys: usize;
  /** For each waiting row, the next at the same ray. */
  private nextRow: usize;
  private waitingCount: i32 = 0;
  private cut: List = new List(4);
  /** The rays of the last cut, and their points side by side. */
  private fresh: List = new List(4);
  private freshPoints: List;
  private products: usize = reals(BATCH);
  private edges: List = new List(16);
  private made: i32 = 0;
  private copies: i32 = 0;
  private taken: i32 = 0;

  constructor(A: usize, rowCount: i32, dimension: i32) {
    const width = padded(dimension);
    this.A = A;
    this.rowCount = rowCount;
    this.width = width;
    this.basis = new RowBasis(dimension);
    this.rays = new List(HEADER + 16 * width);
    this.freshPoints = new List(8 * width);
    this.keys = reals(rowCount);
    this.nextRow = integers(rowCount);
    for (let row = 0; row < rowCount; row++) store<u64>(offset(this.keys, row), rowKey(row));
  }

  /** The first `equalities` rows hold with equality. False where this method is the wrong one for the cone. */
  run(equalities: i32, maxRays: i32): bool {
    const basis = this.basis;
    if (!spanRows(basis, this.A, 0, equalities, INCIDENCE_TOL, SEPARATION_TOL)) return false;
    const fixed = basis.count;
    if (!spanRows(basis, this.A, equalities, this.rowCount, INCIDENCE_TOL, SEPARATION_TOL)) return false;
    this.degree = basis.count - fixed - 1;
    if (this.degree < 2) return false;
    this.startFromSimplex(fixed);
    for (let row = equalities; row < this.rowCount; row++) if (basis.find(row) < 0) this.place(row);

    for (let index = 0; this.waitingCount > 0; index = index + 1 < this.rays.count ? index + 1 : 0) {
      const row = this.ray(index).waiting;
      if (row < 0) continue;
      this.findCut(index, row);
      if (!this.crossEdges(row) || !this.joinFresh()) return false;
      this.removeCut(row);
      if (this.rays.count - this.free.count > maxRays || this.isSwamped()) return false;
    }
    return true;
  }

  /** The point of a ray not yet taken, or 0. Its copies go with it, and `takenRows` gets the rows of them all. */
  take(): usize {
    while (this.taken < this.rays.count && this.ray(this.taken).waiting != NONE) this.taken++;
    if (this.taken == this.rays.count) return 0;
    const copies = this.cut;
    copies.count = 0;
    this.takenRows.count = 0;
    store<i32>(copies.push(), this.taken);
    this.ray(this.taken).waiting = MERGED;
    for (let i = 0; i < copies.count; i++) {
      const ray = this.ray(intAt(copies.data, i));
      for (let slot = 0; slot < this.degree; slot++) {
        const row = intAt(this.rowsOf(ray), slot);
        // No row waits any more, so its link can mark it.
        if (intAt(this.nextRow, row) != MERGED - this.taken) store<i32>(this.takenRows.push(), row);
        putInt(this.nextRow, row, MERGED - this.taken);
        if (this.copies == 0) continue;
        const index = intAt(this.linksOf(ray), slot);
        const other = this.ray(index);
        if (other.waiting == MERGED || shortDot(this.row(row), pointOf(other), this.width) > RAY_SLACK_TOL) continue;
        other.waiting = MERGED;
        store<i32>(copies.push(), index);
      }
    }
    return pointOf(this.ray(this.taken));
  }


  @inline
  private ray(index: i32): Ray {
    return changetype<Ray>(this.rays.record(index));
  }


  @inline
  private row(index: i32): usize {
    return offset(this.A, index * this.width);
  }


  @inline
  private rowsOf(ray: Ray): usize {
    return offset(pointOf(ray), this.width);
  }


  @inline
  private linksOf(ray: Ray): usize {
    return this.rowsOf(ray) + ((<usize>this.width) << 2);
  }

  private isSwamped(): bool {
    return this.degree >= TAME_RANK && this.copies > COPIES_PER_ROW * this.rowCount && 4 * this.copies > this.made;
  }

  /** Adds a ray to the fresh ones. It may move the others. */
  @inline
  private newRay(): i32 {
    countWork(8 * this.width);
    let index = this.rays.count;
    if (this.free.count > 0) index = intAt(this.free.data, --this.free.count);
    else this.rays.push();
    const ray = this.ray(index);
    ray.seen = NONE;
    ray.waiting = NONE;
    store<i32>(this.fresh.push(), index);
    return index;
  }

  private startFromSimplex(fixed: i32): void {
    const basis = this.basis;
    for (let i = 0; i <= this.degree; i++) {
      const ray = this.ray(this.newRay());
      simplexRay(basis, fixed + i, pointOf(ray));
      copy(this.freshPoints.push(), pointOf(ray), this.width);
      ray.key = 0;
      for (let slot = 0; slot < this.degree; slot++) {
        const other = slot == i ? this.degree : slot;
        putInt(this.rowsOf(ray), slot, basis.label(fixed + other));
        putInt(this.linksOf(ray), slot, other);
        ray.key += rowKey(basis.label(fixed + other));
      }
    }
  }

  /** Makes a row wait at a fresh ray that it cuts off. If there is none, it cuts off no other ray either. */
  @inline
  private place(row: i32): void {
    countWork(this.fresh.count * this.width);
    const products = this.products;
    const count = this.fresh.count;
    let deepest = NONE;
    let depth = -RAY_SLACK_TOL;
    for (let first = 0; first < count && deepest == NONE; first += BATCH) {
      const size = min(BATCH, count - first);
      multiply(products, this.freshPoints.record(first), size, this.width, this.row(row));
      for (let i = 0; i < size; i++) {
        deepest = select(first + i, deepest, at(products, i) < depth);
        depth = f64x2.extract_lane(f64x2.pmin(f64x2.splat(depth), v128.load64_splat(offset(products, i))), 0);
      }
    }
    if (deepest == NONE) return;
    const ray = this.ray(intAt(this.fresh.data, deepest));
    this.waitingCount++;
    if (ray.waiting == NONE || depth < ray.depth) {
      putInt(this.nextRow, row, ray.waiting);
      ray.waiting = row;
      ray.depth = depth;
    } else {
      putInt(this.nextRow, row, intAt(this.nextRow, ray.waiting));
      putInt(this.nextRow, ray.waiting, row);
    }
  }

  /** Lists the rays that a row cuts off, which edges join, and measures their neighbours. */
  private findCut(start: i32, row: i32): void {
    const cut = this.cut;
    const normal = this.row(row);
    const first = this.ray(start);
    first.seen = row;
    first.product = shortDot(normal, pointOf(first), this.width);
    cut.reserve(this.rays.count + 1);
    const list = cut.data;
    const width = this.width;
    let count = <i32>(first.product < -RAY_SLACK_TOL);
    putInt(list, 0, start);
    for (let i = 0; i < count; i++) {
      const links = this.linksOf(this.ray(intAt(list, i)));
      for (let slot = 0, degree = this.degree; slot < degree; slot++) {
        const ray = this.ray(intAt(links, slot));
        const product = shortDot(normal, pointOf(ray), width);
        putInt(list, count, intAt(links, slot));
        count += (<i32>(ray.seen != row)) & (<i32>(product < -RAY_SLACK_TOL));
        ray.seen = row;
        ray.product = product;
      }
    }
    cut.count = count;
  }

  /** Makes a ray on the new row for each edge from a cut ray to a kept one. It has that row in its first slot. */
  private crossEdges(row: i32): bool {
    const width = this.width;
    this.fresh.count = 0;
    this.freshPoints.count = 0;
    for (let i = 0; i < this.cut.count; i++) {
      const cutIndex = intAt(this.cut.data, i);
      for (let slot = 0; slot < this.degree; slot++) {
        const keptIndex = intAt(this.linksOf(this.ray(cutIndex)), slot);
        if (this.ray(keptIndex).product < -RAY_SLACK_TOL) continue;
        const index = this.newRay();
        const ray = this.ray(index);
        const cut = this.ray(cutIndex);
        const kept = this.ray(keptIndex);
        if (kept.product > RAY_SLACK_TOL) {
          if (!mix(pointOf(ray), cut, kept, width)) return false;
        } else {
          copy(pointOf(ray), pointOf(kept), width);
          this.copies++;
        }
        copy(this.freshPoints.push(), pointOf(ray), width);

        const rows = this.rowsOf(ray);
        const left = intAt(this.rowsOf(cut), slot);
        copy(rows, this.rowsOf(cut), width >> 1);
        putInt(rows, slot, intAt(rows, 0));
        putInt(rows, 0, row);
        ray.key = cut.key - load<u64>(offset(this.keys, left)) + load<u64>(offset(this.keys, row));
        putInt(this.linksOf(ray), 0, keptIndex);
        putInt(this.linksOf(kept), findInteger(this.linksOf(kept), cutIndex, this.degree), index);
      }
    }
    this.made += this.fresh.count;
    return this.fresh.count > 0;
  }

  /** Links the fresh rays that share all their rows but one. False unless they pair off. */
  private joinFresh(): bool {
    const degree = this.degree;
    const count = this.fresh.count;
    const mask = (2 << (32 - clz(count * (degree - 1) - 1))) - 1;
    this.edges.reserve(mask + 1);
    const table = this.edges.data;
    memory.fill(table, 0, (<usize>(mask + 1)) << 4);
    let open = 0;
    for (let i = 0; i < count; i++) {
      const index = intAt(this.fresh.data, i);
      const ray = this.ray(index);
      for (let slot = 1; slot < degree; slot++) {
        const key = ray.key - load<u64>(offset(this.keys, intAt(this.rowsOf(ray), slot)));
        let place = (<i32>key) & mask;
        let edge = changetype<Edge>(offset(table, 2 * place));
        while ((<i32>(edge.slot != 0)) & (<i32>(edge.key != key))) {
          place = (place + 1) & mask;
          edge = changetype<Edge>(offset(table, 2 * place));
        }
        // The first end is linked to itself, which saves a branch that cannot be foreseen.
        const isFirst = edge.slot == 0;
        const other = edge.ray | (index & -(<i32>isFirst));
        if (other == NONE) return false;
        putInt(this.linksOf(ray), slot, other);
        putInt(this.linksOf(this.ray(other)), edge.slot | (slot & -(<i32>isFirst)), index);
        edge.key = key;
        edge.ray = index | (<i32>isFirst - 1);
        edge.slot = slot;
        open += 2 * <i32>isFirst - 1;
      }
    }
    return open == 0;
  }

  /** Frees the cut rays, and finds new places for the rows that waited at them. */
  private removeCut(done: i32): void {
    for (let i = 0; i < this.cut.count; i++) {
      const index = intAt(this.cut.data, i);
      for (let row = this.ray(index).waiting, next = 0; row != NONE; row = next) {
        next = intAt(this.nextRow, row);
        this.waitingCount--;
        if (row != done) this.place(row);
      }
      this.ray(index).waiting = FREE;
      store<i32>(this.free.push(), index);
    }
  }
}


@inline
function pointOf(ray: Ray): usize {
  return changetype<usize>(ray) + HEADER;
}

/** Writes the unit ray between two at which their row is zero. False if they cancel out. */
@inline
function mix(target: usize, cut: Ray, kept: Ray, width: i32): bool {
  const above = f64x2.splat(kept.product);
  const below = f64x2.splat(-cut.product);
  let squares = f64x2.splat(0);
  for (let byte: usize = 0, end = (<usize>width) << 3; byte < end; byte += 16) {
    const pair = multiplyAdd(f64x2.mul(above, v128.load(pointOf(cut) + byte)), pointOf(kept) + byte, below);
    v128.store(target + byte, pair);
    squares = f64x2.add(squares, f64x2.mul(pair, pair));
  }
  const length = sqrt(sumLanes(squares));
  setScaled(target, 1 / length, target, width);
  return length * SEPARATION_TOL > INCIDENCE_TOL * 0.01 * (kept.product - cut.product);
}
