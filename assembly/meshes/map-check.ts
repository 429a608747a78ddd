// The Lyapunov difference of a map, for a function that is affine on each cell of a mesh. A cell's image is followed
// down the tree of bisections, in barycentric coordinates, and is compared with each cell that it meets.
import { List, at, intAt, integers, offset, put, putInt, reals } from "../dense/memory";
import { linearise } from "../formulas/linearise";
import { Tape } from "../formulas/tape";
import { Lowest } from "./lowest";

/** Far above the rounding of a barycentric coordinate, at any depth that a mesh may have. */
const SLACK: f64 = 1e-7;
const ON_WALL: f64 = 1e-12;
const MAX_DEPTH = 128;

export const enum Fault {
  None,
  Undefined,
  Leaves,
  Rises,
}

/** The region is where V is below its cell's cap. A cap of zero leaves a cell out. */
@unmanaged
export class MapMesh {
  points: usize;
  corners: usize;
  /** Each node's first child, or -1; and the two corners whose edge it halves, as the digits of one number in base 8. */
  children: usize;
  edges: usize;
  roots: i32;
  /** Each root's barycentric coordinates, as rows over [z, 1]. */
  rootRows: usize;
  values: usize;
  caps: usize;
  /** Rows whose products with a state of the domain are at most one. */
  walls: usize;
  wallCount: i32;
  rate: f64;
}


@unmanaged
export class MapCheck {
  fault: i32 = Fault.None;
  /** The cell that the image met there, or -1. */
  culprit: i32 = -1;
  /** The cells that the last image met. */
  met: List = new List(4);
  mesh: MapMesh;
  private tape: Tape;
  private size: i32;
  private lowest: Lowest;
  /** The least V on the cell. No fault is lower, so one there ends the search. */
  private floor: f64 = 0;
  private images: usize;
  private errors: usize;
  /** At each depth, the addresses of the coordinates' rows. A row has its values at the image's corners, and its slopes. */
  private addresses: usize;
  private rows: usize;

  constructor(tape: Tape, mesh: MapMesh) {
    const size = tape.inputs;
    this.mesh = mesh;
    this.tape = tape;
    this.size = size;
    this.lowest = new Lowest(size + 1, size + 3);
    this.images = reals((size + 1) * size);
    this.errors = reals(size);
    this.addresses = integers((MAX_DEPTH + 1) * (size + 1));
    this.rows = reals((2 * MAX_DEPTH + size + 3) * (2 * size + 1));
  }

  /** The least V on a cell at which a condition may fail, if that is below a level; or else the level. */
  lowestFault(cell: i32, level: f64): f64 {
    const mesh = this.mesh;
    const size = this.size;
    const lowest = this.lowest;
    const corners = mesh.corners + ((<usize>(cell * (size + 1))) << 2);
    this.fault = Fault.None;
    this.culprit = -1;
    this.met.count = 0;
    lowest.best = level;
    for (let v = 0; v <= size; v++) put(lowest.row(0), v, at(mesh.values, intAt(corners, v)));
    this.floor = Infinity;
    for (let v = 0; v <= size; v++) this.floor = min(this.floor, at(lowest.row(0), v));
    if (!linearise(this.tape, mesh.points, corners, this.images, this.errors)) {
      if (lowest.lower(1)) this.fault = Fault.Undefined;
      return lowest.best;
    }
    for (let k = 0; k < 2 * mesh.wallCount; k++) {
      const wall = offset(mesh.walls, (k >> 1) * size);
      for (let v = 0; v <= size; v++) {
        const point = k & 1 ? offset(this.images, v * size) : offset(mesh.points, intAt(corners, v) * size);
        let excess = k & 1 ? ON_WALL - 1 : -ON_WALL - 1;
        for (let j = 0; j < size; j++)
          excess += at(wall, j) * at(point, j) + (k & 1 ? abs(at(wall, j)) * at(this.errors, j) : 0);
        put(lowest.row(1), v, excess);
      }
      if (lowest.lower(2)) this.fault = Fault.Leaves;
    }
    for (let root = 0; root < mesh.roots && lowest.best > this.floor; root++)
      if (this.enter(root)) this.descend(root, 0);
    return lowest.best;
  }


  @inline
  private rowAt(index: i32): usize {
    return offset(this.rows, index * (2 * this.size + 1));
  }

  /** What a coordinate can gain by the error of the image. */
  @inline
  private reach(row: usize): f64 {
    let sum = SLACK;
    for (let j = 0; j < this.size; j++) sum += abs(at(row, this.size + 1 + j)) * at(this.errors, j);
    return sum;
  }


  @inline
  private mayHold(row: usize): bool {
    let most = at(row, 0);
    for (let v = 1; v <= this.size; v++) most = max(most, at(row, v));
    return most > 0 || most + this.reach(row) > 0;
  }

  private enter(root: i32): bool {
    const size = this.size;
    for (let k = 0; k <= size; k++) {
      const given = offset(this.mesh.rootRows, (root * (size + 1) + k) * (size + 1));
      const row = this.rowAt(k);
      for (let v = 0; v <= size; v++) {
        let sum = at(given, size);
        for (let j = 0; j < size; j++) sum += at(given, j) * at(this.images, v * size + j);
        put(row, v, sum);
      }
      for (let j = 0; j < size; j++) put(row, size + 1 + j, at(given, j));
      if (!this.mayHold(row)) return false;
      putInt(this.addresses, k, <i32>row);
    }
    return true;
  }

  /** The first child has the midpoint in place of the edge's second corner. The other drops its first, and moves the rest up. */
  private descend(node: i32, depth: i32): void {
    const size = this.size;
    const own = this.addresses + ((<usize>(depth * (size + 1))) << 2);
    if (this.lowest.best <= this.floor) return;
    const child = intAt(this.mesh.children, node);
    if (child < 0) return this.compare(node, own);
    const first = intAt(this.mesh.edges, node) >> 3;
    const second = intAt(this.mesh.edges, node) & 7;
    const next = own + ((<usize>(size + 1)) << 2);
    const kept = this.rowAt(size + 1 + 2 * depth);
    const middle = this.rowAt(size + 2 + 2 * depth);
    for (let side = 0; side < 2; side++) {
      const near = <usize>intAt(own, side == 0 ? first : second);
      const far = <usize>intAt(own, side == 0 ? second : first);
      for (let k = 0; k <= 2 * size; k++) put(kept, k, at(near, k) - at(far, k));
      if (!this.mayHold(kept)) continue;
      for (let k = 0; k <= 2 * size; k++) put(middle, k, 2 * at(far, k));
      for (let k = 0; k <= size; k++) putInt(next, k, intAt(own, side == 1 && k >= first && k < second ? k + 1 : k));
      putInt(next, side == 0 ? first : second - 1, <i32>kept);
      putInt(next, second, <i32>middle);
      this.descend(child + side, depth + 1);
    }
  }

  private compare(cell: i32, rows: usize): void {
    const mesh = this.mesh;
    const size = this.size;
    const lowest = this.lowest;
    const cap = at(mesh.caps, cell);
    const next = this.rowAt(2 * MAX_DEPTH + size + 1);
    let highest: f64 = 0;
    for (let k = 0; k <= 2 * size; k++) put(next, k, 0);
    for (let c = 0; c <= size; c++) {
      const row = <usize>intAt(rows, c);
      const reach = this.reach(row);
      const value = cap > 0 ? at(mesh.values, intAt(mesh.corners, cell * (size + 1) + c)) : 0;
      highest = max(highest, value);
      for (let v = 0; v <= size; v++) put(lowest.row(2 + c), v, at(row, v) + reach);
      for (let k = 0; k <= 2 * size; k++) put(next, k, at(next, k) + value * at(row, k));
    }
    store<i32>(this.met.push(), cell);
    if (highest < cap && highest < mesh.rate * this.floor) return;
    const spare = this.reach(next) + SLACK * (highest - 1);
    if (cap < Infinity) {
      for (let v = 0; v <= size; v++) put(lowest.row(1), v, cap > 0 ? at(next, v) + spare - cap : 1);
      if (lowest.lower(size + 3)) this.blame(Fault.Leaves, cell);
    }
    for (let v = 0; v <= size; v++) put(lowest.row(1), v, at(next, v) + spare - mesh.rate * at(lowest.row(0), v));
    if (cap > 0 && lowest.lower(size + 3)) this.blame(Fault.Rises, cell);
  }


  @inline
  private blame(fault: i32, cell: i32): void {
    this.fault = fault;
    this.culprit = cell;
  }
}
