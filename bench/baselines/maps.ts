// The Lyapunov difference of a map, for a function that is affine on each cell of a mesh.
import { MAP_FAULTS, type MapClaim } from "@polylaw/kernels";
import { Lineariser } from "./formulas.js";

const BARYCENTRIC_TOL = 1e-7;
const DOMAIN_TOL = 1e-12;
const MAX_DEPTH = 128;
const LEVEL_MARGIN = 1 + 1e-9;
const [UNDEFINED, LEAVES, RISES] = (["undefined", "leaves", "rises"] as const).map((name) => MAP_FAULTS.indexOf(name));

/** The least value of an affine function on the part of a simplex where some others are positive. */
class SimplexMinimum {
  best = 0;
  readonly stack: Float64Array;
  private readonly corners: number;

  constructor(corners: number, mostRows: number) {
    this.corners = corners;
    this.stack = new Float64Array((mostRows * corners + 2) * mostRows * corners);
  }

  lower(rows: number): boolean {
    const before = this.best;
    this.search(0, rows);
    return this.best < before;
  }

  private search(table: number, rows: number): void {
    const { stack, corners } = this;
    let minimum = 0;
    for (let v = 1; v < corners; v++) if (stack[table + v] < stack[table + minimum]) minimum = v;
    if (!(stack[table + minimum] < this.best)) return;
    let row = 0;
    let isMet = true;
    for (let own = table + (rows - 1) * corners; own > table; own -= corners) {
      let isAbove = false;
      for (let v = 0; v < corners; v++) {
        if (stack[own + v] < 0) row = own;
        else if (stack[own + v] !== 0) isAbove = true;
      }
      if (!isAbove) return;
      if (stack[own + minimum] < 0) isMet = false;
    }
    if (isMet) {
      this.best = stack[table + minimum];
      return;
    }
    let below = 0;
    let above = 0;
    for (let v = 1; v < corners; v++) {
      if (stack[row + v] < stack[row + below]) below = v;
      if (stack[row + v] > stack[row + above]) above = v;
    }
    const share = stack[row + below] / (stack[row + below] - stack[row + above]);
    const size = rows * corners;
    for (let side = 0; side < 2; side++) {
      for (let from = table; from < table + size; from += corners) {
        for (let v = 0; v < corners; v++) stack[from + size + v] = stack[from + v];
        stack[from + size + (side === 0 ? below : above)] =
          from === row ? 0 : stack[from + below] + share * (stack[from + above] - stack[from + below]);
      }
      this.search(table + size, rows);
    }
  }
}

class MapCheck {
  fault = 0;
  culprit = -1;
  private readonly claim: MapClaim;
  private readonly walls: Float64Array;
  private readonly size: number;
  private readonly lineariser: Lineariser;
  private readonly minimum: SimplexMinimum;
  private floor = 0.5;
  /** The image of each corner, and then the errors. */
  private readonly images: Float64Array;
  /** At each depth, where the coordinates' rows start. A row has its values at the image's corners, and its slopes. */
  private readonly starts: Int32Array;
  private readonly rows: Float64Array;

  constructor(claim: MapClaim) {
    const size = claim.tape.inputs;
    this.claim = claim;
    this.walls = Float64Array.from(claim.walls);
    this.size = size;
    this.lineariser = new Lineariser(claim.tape, claim.mesh.points);
    this.minimum = new SimplexMinimum(size + 1, size + 3);
    this.images = new Float64Array((size + 2) * size);
    this.starts = new Int32Array((MAX_DEPTH + 1) * (size + 1));
    this.rows = new Float64Array((2 * MAX_DEPTH + size + 3) * (2 * size + 1));
  }

  check(cell: number): void {
    const { size, minimum, walls, images } = this;
    const { mesh, values, caps } = this.claim;
    const first = cell * (size + 1);
    this.fault = 0;
    this.culprit = -1;
    this.floor = Infinity;
    minimum.best = LEVEL_MARGIN * caps[cell];
    for (let v = 0; v <= size; v++) {
      minimum.stack[v] = values[mesh.corners[first + v]];
      this.floor = Math.min(this.floor, minimum.stack[v]);
    }
    if (!this.lineariser.linearise(mesh.corners, first, images, 0)) {
      if (minimum.lower(1)) this.fault = UNDEFINED;
      return;
    }
    for (let wall = 0; wall < walls.length; wall += size) {
      let reach = DOMAIN_TOL - 1;
      for (let j = 0; j < size; j++) reach += Math.abs(walls[wall + j]) * images[(size + 1) * size + j];
      for (let side = 0; side < 2; side++) {
        const points = side === 0 ? mesh.points : images;
        let isPast = false;
        for (let v = 0; v <= size; v++) {
          const point = (side === 0 ? mesh.corners[first + v] : v) * size;
          let excess = side === 0 ? -DOMAIN_TOL - 1 : reach;
          for (let j = 0; j < size; j++) excess += walls[wall + j] * points[point + j];
          minimum.stack[size + 1 + v] = excess;
          if (!(excess <= 0)) isPast = true;
        }
        if (isPast && minimum.lower(2)) this.fault = LEAVES;
      }
    }
    for (let root = 0; root < mesh.roots && minimum.best > this.floor; root++)
      if (this.enter(root)) this.descend(root, 0);
  }

  private reach(row: number): number {
    const { size, rows, images } = this;
    let sum = BARYCENTRIC_TOL;
    for (let j = 0; j < size; j++) sum += Math.abs(rows[row + size + 1 + j]) * images[(size + 1) * size + j];
    return sum;
  }

  private mayHold(row: number): boolean {
    const { size, rows } = this;
    let most = rows[row];
    for (let v = 1; v <= size; v++) if (rows[row + v] > most) most = rows[row + v];
    return most > 0 || most + this.reach(row) > 0;
  }

  private enter(root: number): boolean {
    const { size, rows, images } = this;
    const { rootRows } = this.claim.mesh;
    for (let k = 0; k <= size; k++) {
      const given = (root * (size + 1) + k) * (size + 1);
      const row = k * (2 * size + 1);
      for (let v = 0; v <= size; v++) {
        let sum = rootRows[given + size];
        for (let j = 0; j < size; j++) sum += rootRows[given + j] * images[v * size + j];
        rows[row + v] = sum;
      }
      for (let j = 0; j < size; j++) rows[row + size + 1 + j] = rootRows[given + j];
      if (!this.mayHold(row)) return false;
      this.starts[k] = row;
    }
    return true;
  }

  private descend(node: number, depth: number): void {
    const { size, rows, starts } = this;
    const { children, edges } = this.claim.mesh;
    const own = depth * (size + 1);
    if (this.minimum.best <= this.floor) return;
    if (children[node] < 0) {
      this.compare(node, own);
      return;
    }
    const first = edges[node] >> 3;
    const second = edges[node] & 7;
    const next = own + size + 1;
    const kept = (size + 1 + 2 * depth) * (2 * size + 1);
    const middle = kept + 2 * size + 1;
    for (let side = 0; side < 2; side++) {
      const near = starts[own + (side === 0 ? first : second)];
      const far = starts[own + (side === 0 ? second : first)];
      for (let k = 0; k <= 2 * size; k++) rows[kept + k] = rows[near + k] - rows[far + k];
      if (!this.mayHold(kept)) continue;
      for (let k = 0; k <= 2 * size; k++) rows[middle + k] = 2 * rows[far + k];
      for (let k = 0; k <= size; k++)
        starts[next + k] = starts[own + (side === 1 && k >= first && k < second ? k + 1 : k)];
      starts[next + (side === 0 ? first : second - 1)] = kept;
      starts[next + second] = middle;
      this.descend(children[node] + side, depth + 1);
    }
  }

  private compare(cell: number, own: number): void {
    const { size, rows, starts, minimum } = this;
    const { mesh, values, caps, rate } = this.claim;
    const { stack } = minimum;
    const corners = size + 1;
    const cap = caps[cell];
    let highest = 0;
    for (let c = 0; c <= size && cap > 0; c++) highest = Math.max(highest, values[mesh.corners[cell * corners + c]]);
    if (highest < cap && highest < rate * this.floor) return;
    const next = (2 * MAX_DEPTH + size + 1) * (2 * size + 1);
    for (let k = 0; k <= 2 * size; k++) rows[next + k] = 0;
    for (let c = 0; c <= size; c++) {
      const row = starts[own + c];
      const reach = this.reach(row);
      const value = cap > 0 ? values[mesh.corners[cell * corners + c]] : 0;
      for (let v = 0; v <= size; v++) stack[(2 + c) * corners + v] = rows[row + v] + reach;
      for (let k = 0; k <= 2 * size; k++) rows[next + k] += value * rows[row + k];
    }
    const spare = this.reach(next) + BARYCENTRIC_TOL * (highest - 1);
    if (cap < Infinity) {
      for (let v = 0; v <= size; v++) stack[corners + v] = cap > 0 ? rows[next + v] + spare - cap : 1;
      if (minimum.lower(size + 3)) this.blame(LEAVES, cell);
    }
    for (let v = 0; v <= size; v++) stack[corners + v] = rows[next + v] + spare - rate * stack[v];
    if (cap > 0 && minimum.lower(size + 3)) this.blame(RISES, cell);
  }

  private blame(fault: number, cell: number): void {
    this.fault = fault;
    this.culprit = cell;
  }
}

export function findFaults(claim: MapClaim, cells: ArrayLike<number>): Record<"faults" | "culprits", Int32Array> {
  const check = new MapCheck(claim);
  const [faults, culprits] = [new Int32Array(cells.length), new Int32Array(cells.length)];
  for (let k = 0; k < cells.length; k++) {
    check.check(cells[k]);
    faults[k] = check.fault;
    culprits[k] = check.culprit;
  }
  return { faults, culprits };
}
