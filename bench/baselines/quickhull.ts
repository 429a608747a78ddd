// The dual of Quickhull, on a pointed cone A y >= 0 in which no ray is degenerate.
import type { ConeGenerators, Table } from "@polylaw/kernels";
import { copyRow, dot, grown, TOLERANCE } from "./dense.js";
import { RayTree } from "./ray-tree.js";
import { RowBasis } from "./row-basis.js";
import { simplexRay, spanRows } from "./simplex-start.js";

const { raySlack, rayResidual } = TOLERANCE;
const BATCH = 16;
const NONE = -1;
const FREE = -2;

/** A ray's record of integers. Its rows and then its neighbours follow. */
const SEEN = 0;
const WAITING = 1;
/** Two sums of its rows' keys. */
const KEY = 2;
const ROWS = 4;

function mixed(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

class Quickhull {
  count = 0;
  /** A ray's point, its product with the row last seen, and that with its first waiting row. */
  reals = new Float64Array(0);
  integers = new Int32Array(0);
  readonly size: number;
  readonly stride: number;
  private readonly A: Table;
  private readonly keys: Int32Array;
  private readonly nextRow: Int32Array;
  private waitingCount = 0;
  private readonly free: number[] = [];
  private cut = new Int32Array(0);
  private cutCount = 0;
  private fresh = new Int32Array(0);
  private freshCount = 0;
  private edges = new Int32Array(0);

  constructor(A: Table) {
    this.A = A;
    this.size = A.columns;
    this.stride = ROWS + 2 * (A.columns - 1);
    this.keys = new Int32Array(2 * A.rows).map((_, k) => mixed(k + 1));
    this.nextRow = new Int32Array(A.rows);
  }

  run(): void {
    const { A, stride } = this;
    const basis = new RowBasis(A.columns);
    spanRows(basis, A);
    this.startFromSimplex(basis);
    for (let row = 0; row < A.rows; row++) if (basis.find(row) < 0) this.place(row);
    for (let ray = 0; this.waitingCount > 0; ray = ray + 1 < this.count ? ray + 1 : 0) {
      const row = this.integers[ray * stride + WAITING];
      if (row < 0) continue;
      this.findCut(ray, row);
      this.reserve(this.count + this.cutCount * this.size);
      this.crossEdges(row);
      this.joinFresh();
      this.removeCut(row);
    }
  }

  private reserve(count: number): void {
    if (count <= this.cut.length) return;
    this.reals = grown(this.reals, 2 * count * (this.size + 2));
    this.integers = grown(this.integers, 2 * count * this.stride);
    this.cut = grown(this.cut, 2 * count);
    this.fresh = grown(this.fresh, 2 * count);
  }

  private newRay(): number {
    const ray = this.free.pop() ?? this.count++;
    this.integers[ray * this.stride + SEEN] = NONE;
    this.integers[ray * this.stride + WAITING] = NONE;
    this.fresh[this.freshCount++] = ray;
    return ray;
  }

  private startFromSimplex(basis: RowBasis): void {
    const { size, stride, keys } = this;
    this.reserve(size);
    for (let i = 0; i < size; i++) {
      const own = this.newRay() * stride;
      simplexRay(basis, i, this.reals, i * (size + 2));
      for (let slot = 0; slot < size - 1; slot++) {
        const other = slot === i ? size - 1 : slot;
        this.integers[own + ROWS + slot] = basis.labels[other];
        this.integers[own + ROWS + size - 1 + slot] = other;
        for (let half = 0; half < 2; half++) this.integers[own + KEY + half] += keys[2 * basis.labels[other] + half];
      }
    }
  }

  private place(row: number): void {
    const { size, reals, integers, fresh, nextRow } = this;
    let deepest = NONE;
    let depth = -raySlack;
    for (let i = 0; i < this.freshCount && (deepest === NONE || i % BATCH !== 0); i++) {
      const product = dot(this.A.data, row * size, reals, fresh[i] * (size + 2), size);
      if (product < depth) {
        depth = product;
        deepest = fresh[i];
      }
    }
    if (deepest === NONE) return;
    const waiting = integers[deepest * this.stride + WAITING];
    this.waitingCount++;
    if (waiting === NONE || depth < reals[deepest * (size + 2) + size + 1]) {
      nextRow[row] = waiting;
      integers[deepest * this.stride + WAITING] = row;
      reals[deepest * (size + 2) + size + 1] = depth;
    } else {
      nextRow[row] = nextRow[waiting];
      nextRow[waiting] = row;
    }
  }

  private findCut(start: number, row: number): void {
    const { size, stride, reals, integers, cut } = this;
    integers[start * stride + SEEN] = row;
    reals[start * (size + 2) + size] = reals[start * (size + 2) + size + 1];
    cut[0] = start;
    let count = 1;
    for (let i = 0; i < count; i++) {
      for (let link = cut[i] * stride + ROWS + size - 1, end = link + size - 1; link < end; link++) {
        const ray = integers[link];
        if (integers[ray * stride + SEEN] === row) continue;
        const product = dot(this.A.data, row * size, reals, ray * (size + 2), size);
        integers[ray * stride + SEEN] = row;
        reals[ray * (size + 2) + size] = product;
        if (product < -raySlack) cut[count++] = ray;
      }
    }
    this.cutCount = count;
  }

  private crossEdges(row: number): void {
    const { size, stride, reals, integers, keys } = this;
    const links = ROWS + size - 1;
    this.freshCount = 0;
    for (let i = 0; i < this.cutCount; i++) {
      const cut = this.cut[i];
      const below = -reals[cut * (size + 2) + size];
      for (let slot = 0; slot < size - 1; slot++) {
        const kept = integers[cut * stride + links + slot];
        const above = reals[kept * (size + 2) + size];
        if (above < -raySlack) continue;
        const ray = this.newRay();
        const point = ray * (size + 2);
        let square = 0;
        for (let j = 0; j < size; j++) {
          const entry = above * reals[cut * (size + 2) + j] + below * reals[kept * (size + 2) + j];
          reals[point + j] = entry;
          square += entry * entry;
        }
        const inverse = 1 / Math.sqrt(square);
        for (let j = 0; j < size; j++) reals[point + j] *= inverse;

        const own = ray * stride;
        const left = integers[cut * stride + ROWS + slot];
        for (let k = ROWS; k < links; k++) integers[own + k] = integers[cut * stride + k];
        integers[own + ROWS + slot] = integers[own + ROWS];
        integers[own + ROWS] = row;
        integers[own + KEY] = integers[cut * stride + KEY] - keys[2 * left] + keys[2 * row];
        integers[own + KEY + 1] = integers[cut * stride + KEY + 1] - keys[2 * left + 1] + keys[2 * row + 1];
        integers[own + links] = kept;
        let back = kept * stride + links;
        while (integers[back] !== cut) back++;
        integers[back] = ray;
      }
    }
  }

  /** An edge's place in the hash table has its key, its first end, and the index of that end's link. */
  private joinFresh(): void {
    const { size, stride, integers, keys } = this;
    const mask = (2 << (32 - Math.clz32(this.freshCount * (size - 2) - 1))) - 1;
    if (this.edges.length < 4 * (mask + 1)) this.edges = new Int32Array(4 * (mask + 1));
    const edges = this.edges.fill(0, 0, 4 * (mask + 1));
    for (let i = 0; i < this.freshCount; i++) {
      const ray = this.fresh[i];
      for (let slot = 1; slot < size - 1; slot++) {
        const row = integers[ray * stride + ROWS + slot];
        const low = (integers[ray * stride + KEY] - keys[2 * row]) | 0;
        const high = (integers[ray * stride + KEY + 1] - keys[2 * row + 1]) | 0;
        const link = ray * stride + ROWS + size - 1 + slot;
        let place = 4 * (low & mask);
        while (edges[place + 3] !== 0 && (edges[place] !== low || edges[place + 1] !== high))
          place = (place + 4) & (4 * mask);
        if (edges[place + 3] === 0) {
          edges[place] = low;
          edges[place + 1] = high;
          edges[place + 2] = ray;
          edges[place + 3] = link;
        } else {
          integers[link] = edges[place + 2];
          integers[edges[place + 3]] = ray;
        }
      }
    }
  }

  private removeCut(done: number): void {
    const { stride, integers, nextRow } = this;
    for (let i = 0; i < this.cutCount; i++) {
      const ray = this.cut[i];
      for (let row = integers[ray * stride + WAITING], next = 0; row !== NONE; row = next) {
        next = nextRow[row];
        this.waitingCount--;
        if (row !== done) this.place(row);
      }
      integers[ray * stride + WAITING] = FREE;
      this.free.push(ray);
    }
  }
}

export function enumerateByQuickhull(A: Table): ConeGenerators | null {
  const cone = new Quickhull(A);
  cone.run();
  const { size, stride, reals, integers } = cone;
  const data = new Float64Array(cone.count * size);
  let rows = 0;
  for (let ray = 0; ray < cone.count; ray++) {
    if (integers[ray * stride + WAITING] === FREE) continue;
    for (let slot = 0; slot < size - 1; slot++)
      if (
        !(
          Math.abs(dot(A.data, integers[ray * stride + ROWS + slot] * size, reals, ray * (size + 2), size)) <=
          rayResidual
        )
      )
        return null;
    copyRow(data, rows++ * size, reals, ray * (size + 2), size);
  }
  const rays = { rows, columns: size, data: data.subarray(0, rows * size) };
  const incidence = new RayTree(rays, A.rows).listRows(A);
  return incidence && { lines: { rows: 0, columns: size, data: new Float64Array(0) }, rays, incidence };
}
