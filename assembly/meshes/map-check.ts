// The Lyapunov difference of a map, for a function that is affine on each cell of a mesh. A cell's image is followed
// down the tree of bisections, in barycentric coordinates, and is compared with each cell that it meets.
import { at, intAt, List, offset, put, reals } from "../dense/memory";
import { multiplyAdd } from "../dense/vector";
import { Lineariser } from "../formulas/linearise";
import { Tape } from "../formulas/tape";
import { BARYCENTRIC_TOL, DOMAIN_TOL } from "../tolerances";
import { positiveCorners, ROW_BYTES, ROW_WIDTH, setAffine, setShifted } from "./corners";
import { SimplexMinimum } from "./simplex-minimum";

const MAX_DEPTH = 128;
/** A barycentric coordinate is a row of its values at the image's corners, and then two pairs of slopes. */
const COORDINATE_WIDTH = ROW_WIDTH + 4;
/** A node's coordinates are known by their indices, which are the digits of one number. */
const DIGIT_BITS: u64 = 12;
const DIGIT: u64 = 4095;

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
  pointCount: i32;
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
  facets: usize;
  facetCount: i32;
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
  private lineariser: Lineariser;
  private size: i32;
  private minimum: SimplexMinimum;
  /** The least V on the cell. No fault is lower, so one there ends the search. */
  private floor: f64 = 0;
  /** A row for each entry of the state: at the cell's corners, and at their images. */
  private states: usize;
  private images: usize;
  private errors: usize = reals(4);
  private coordinates: usize;

  constructor(tape: Tape, mesh: MapMesh) {
    const size = tape.inputs;
    this.mesh = mesh;
    this.lineariser = new Lineariser(tape, mesh.points, mesh.pointCount);
    this.size = size;
    this.minimum = new SimplexMinimum(size + 1, size + 3);
    this.states = reals(size * ROW_WIDTH);
    this.images = reals(size * ROW_WIDTH);
    this.coordinates = reals((2 * MAX_DEPTH + size + 3) * COORDINATE_WIDTH);
  }

  /** The least V on a cell at which a condition may fail, if that is below a level; or else the level. */
  lowestFault(cell: i32, level: f64): f64 {
    const mesh = this.mesh;
    const size = this.size;
    const minimum = this.minimum;
    const corners = mesh.corners + ((<usize>(cell * (size + 1))) << 2);
    this.fault = Fault.None;
    this.culprit = -1;
    this.met.count = 0;
    minimum.best = level;
    this.floor = Infinity;
    for (let v = 0; v <= size; v++) {
      put(minimum.row(0), v, at(mesh.values, intAt(corners, v)));
      this.floor = min(this.floor, at(minimum.row(0), v));
      for (let j = 0; j < size; j++) put(this.states, j * ROW_WIDTH + v, at(mesh.points, intAt(corners, v) * size + j));
    }
    if (!this.lineariser.linearise(corners, this.images, ROW_WIDTH, this.errors)) {
      if (minimum.lower(1)) this.fault = Fault.Undefined;
      return minimum.best;
    }
    for (let k = 0; k < mesh.facetCount; k++) {
      const facet = offset(mesh.facets, k * size);
      let errorBound = DOMAIN_TOL - 1;
      for (let j = 0; j < size; j++) errorBound += abs(at(facet, j)) * at(this.errors, j);
      this.checkFacet(facet, this.states, -DOMAIN_TOL - 1);
      this.checkFacet(facet, this.images, errorBound);
    }
    for (let root = 0; root < mesh.roots && minimum.best > this.floor; root++)
      if (this.enter(root)) this.descend(root, 0x004_003_002_001_000, size + 1);
    return minimum.best;
  }


  @inline
  private checkFacet(facet: usize, points: usize, constant: f64): void {
    setAffine(this.minimum.row(1), constant, facet, points, this.size, this.size > 3);
    if (this.isPositiveSomewhere(this.minimum.row(1)) && this.minimum.lower(2)) this.fault = Fault.Leaves;
  }


  @inline
  private isPositiveSomewhere(row: usize): bool {
    return (positiveCorners(row, this.size > 3) & ((2 << this.size) - 1)) != 0;
  }


  @inline
  private coordinate(index: i32): usize {
    return offset(this.coordinates, index * COORDINATE_WIDTH);
  }


  @inline
  private coordinateOf(indices: u64, corner: i32): usize {
    return this.coordinate(<i32>((indices >> (DIGIT_BITS * corner)) & DIGIT));
  }

  /** What a coordinate can gain by the error of the image. Errors past the last entry of the state are zero. */
  @inline
  private errorBound(row: usize, rounding: f64 = BARYCENTRIC_TOL): f64 {
    const early = f64x2.mul(f64x2.abs(v128.load(row, 48)), v128.load(this.errors));
    const late = f64x2.mul(f64x2.abs(v128.load(row, 64)), v128.load(this.errors, 16));
    const sum = rounding + f64x2.extract_lane(early, 0) + f64x2.extract_lane(early, 1);
    return sum + f64x2.extract_lane(late, 0) + f64x2.extract_lane(late, 1);
  }


  @inline
  private mayHold(row: usize): bool {
    const least = f64x2.splat(-this.errorBound(row));
    const misses = v128.shuffle<i32>(f64x2.le(v128.load(row), least), f64x2.le(v128.load(row, 16), least), 0, 2, 4, 6);
    const holds = ~i32x4.bitmask(misses) & ((2 << this.size) - 1) & 15;
    return holds != 0 || (this.size > 3 && !(at(row, 4) <= f64x2.extract_lane(least, 0)));
  }


  @inline
  private enter(root: i32): bool {
    const size = this.size;
    const lanes = i64x2.splat(size);
    let given = offset(this.mesh.rootRows, root * (size + 1) * (size + 1));
    let k = 0;
    for (; k <= size; k++, given = offset(given, size + 1)) {
      const row = this.coordinate(k);
      setAffine(row, at(given, size), given, this.images, size, size > 3);
      v128.store(row, v128.and(v128.load(given), i64x2.gt_s(lanes, i64x2(0, 1))), 48);
      v128.store(row, v128.and(v128.load(given, 16), i64x2.gt_s(lanes, i64x2(2, 3))), 64);
      if (!this.mayHold(row)) break;
    }
    return k > size;
  }

  /**
   * The first child has the midpoint in place of the edge's second corner. The other drops its first, and moves the rest up.
   * The coordinates from `free` on are not in use.
   */
  private descend(node: i32, indices: u64, free: i32): void {
    const isWide = this.size > 3;
    for (; this.minimum.best > this.floor; free += 2) {
      const child = intAt(this.mesh.children, node);
      if (child < 0) return this.compare(node, indices);
      const first = intAt(this.mesh.edges, node) >> 3;
      const second = intAt(this.mesh.edges, node) & 7;
      const near = this.coordinateOf(indices, first);
      const far = this.coordinateOf(indices, second);
      const firstPlace = DIGIT_BITS * first;
      const secondPlace = DIGIT_BITS * second;
      const withMiddle = withDigit(indices, secondPlace, free + 1);
      const kept = this.coordinate(free);
      setDifference(kept, near, far, isWide);
      if (this.mayHold(kept)) {
        setDouble(this.coordinate(free + 1), far, isWide);
        this.descend(child, withDigit(withMiddle, firstPlace, free), free + 2);
      }
      setDifference(kept, far, near, isWide);
      if (!this.mayHold(kept)) return;
      setDouble(this.coordinate(free + 1), near, isWide);
      const moving = ((<u64>1) << secondPlace) - ((<u64>1) << firstPlace);
      indices = withDigit((withMiddle & ~moving) | ((indices >> DIGIT_BITS) & moving), secondPlace - DIGIT_BITS, free);
      node = child + 1;
    }
  }

  private compare(cell: i32, indices: u64): void {
    const mesh = this.mesh;
    const size = this.size;
    const isWide = size > 3;
    const minimum = this.minimum;
    const cap = at(mesh.caps, cell);
    const corners = mesh.corners + ((<usize>(cell * (size + 1))) << 2);
    store<i32>(this.met.push(), cell);
    let most = f64x2.splat(0);
    for (let c = 0; c <= size && cap > 0; c++)
      most = f64x2.pmax(most, v128.load64_splat(offset(mesh.values, intAt(corners, c))));
    const highest = f64x2.extract_lane(most, 0);
    if (highest < cap && highest < mesh.rate * this.floor) return;

    // V at the image, as if the cell's piece held everywhere.
    const next = this.coordinate(2 * MAX_DEPTH + size + 1);
    let first = f64x2.splat(0);
    let second = first;
    let third = first;
    let early = first;
    let late = first;
    for (let c = 0; c <= size; c++) {
      const row = this.coordinateOf(indices, c);
      const value = f64x2.splat(cap > 0 ? at(mesh.values, intAt(corners, c)) : 0);
      setShifted(minimum.row(2 + c), row, this.errorBound(row), isWide);
      first = multiplyAdd(first, row, value);
      second = multiplyAdd(second, row + 16, value);
      third = multiplyAdd(third, row + 32, value);
      early = multiplyAdd(early, row + 48, value);
      late = multiplyAdd(late, row + 64, value);
    }
    v128.store(next, first);
    v128.store(next, second, 16);
    v128.store(next, third, 32);
    v128.store(next, early, 48);
    v128.store(next, late, 64);
    setShifted(next, next, this.errorBound(next, BARYCENTRIC_TOL * highest), isWide);

    const excess = minimum.row(1);
    if (cap < Infinity) {
      if (cap > 0) setShifted(excess, next, -cap, isWide);
      else for (let byte: usize = 0; byte < ROW_BYTES; byte += 16) v128.store(excess + byte, f64x2.splat(1));
      if (this.isPositiveSomewhere(excess) && minimum.lower(size + 3)) this.blame(Fault.Leaves, cell);
    }
    if (!(cap > 0)) return;
    const rate = f64x2.splat(-mesh.rate);
    v128.store(excess, multiplyAdd(v128.load(next), minimum.row(0), rate));
    v128.store(excess, multiplyAdd(v128.load(next, 16), minimum.row(0) + 16, rate), 16);
    v128.store(excess, multiplyAdd(v128.load(next, 32), minimum.row(0) + 32, rate), 32);
    if (this.isPositiveSomewhere(excess) && minimum.lower(size + 3)) this.blame(Fault.Rises, cell);
  }


  @inline
  private blame(fault: i32, cell: i32): void {
    this.fault = fault;
    this.culprit = cell;
  }
}


@inline
function withDigit(indices: u64, place: u64, digit: i32): u64 {
  return (indices & ~(DIGIT << place)) | ((<u64>digit) << place);
}

/** Of two coordinates. */
@inline
function setDifference(target: usize, a: usize, b: usize, isWide: bool): void {
  v128.store(target, f64x2.sub(v128.load(a), v128.load(b)));
  v128.store(target, f64x2.sub(v128.load(a, 16), v128.load(b, 16)), 16);
  if (isWide) v128.store(target, f64x2.sub(v128.load(a, 32), v128.load(b, 32)), 32);
  v128.store(target, f64x2.sub(v128.load(a, 48), v128.load(b, 48)), 48);
  v128.store(target, f64x2.sub(v128.load(a, 64), v128.load(b, 64)), 64);
}


@inline
function setDouble(target: usize, a: usize, isWide: bool): void {
  const two = f64x2.splat(2);
  v128.store(target, f64x2.mul(two, v128.load(a)));
  v128.store(target, f64x2.mul(two, v128.load(a, 16)), 16);
  if (isWide) v128.store(target, f64x2.mul(two, v128.load(a, 32)), 32);
  v128.store(target, f64x2.mul(two, v128.load(a, 48)), 48);
  v128.store(target, f64x2.mul(two, v128.load(a, 64)), 64);
}
