// The rate at which a function on a mesh of time and space changes along a differential equation.
// A mesh has two to four axes, so the loops over them are written out.
import { at, intAt, offset, padded, put, reals, uncleared } from "../dense/memory";
import { clear, multiplyAdd } from "../dense/vector";
import { Lineariser } from "../formulas/linearise";
import { poll } from "../host";
import { ROW_WIDTH } from "./corners";

const POLL_MASK = 1023;
/** A row of the elimination has an edge in two pairs, and then a weight for each corner. */
const EDGE_WIDTH = 4;
const TABLE_WIDTH = EDGE_WIDTH + ROW_WIDTH;

/**
 * A cell's record has a row for each corner, that turns its value into V's slopes; a row for each state, of its rate at
 * the corners; the errors of those rates, which are NaN if they are not defined; and the time that a run takes to cross it.
 */
@unmanaged
export class Rates {
  axes: i32;
  count: i32;
  corners: usize;
  records: usize;
  /** The last cell's slopes, and the part of the rate that they give at each corner. */
  slopes: usize = reals(EDGE_WIDTH);
  along: usize = reals(ROW_WIDTH);

  constructor(lineariser: Lineariser, axes: i32, points: usize, corners: usize, count: i32) {
    this.axes = axes;
    this.count = count;
    this.corners = corners;
    // Each is cleared when it is filled, while it is in the cache.
    this.records = uncleared(count * strideOf(axes));
    const table = reals(axes * TABLE_WIDTH);
    for (let cell = 0; cell < count; cell++) {
      const own = this.cornersOf(cell, axes);
      const record = this.recordOf(cell, axes);
      const errors = errorsOf(record, axes);
      clear(record, strideOf(axes));
      invertEdges(points, own, axes, table);
      if (!lineariser.linearise(own, fieldOf(record, axes, 0), padded(axes + 1), errors)) put(errors, 0, NaN);
      let speed: f64 = 0;
      for (let v = 0; v <= axes; v++) {
        const shape = shapeOf(record, axes, v);
        let sum: f64 = 0;
        for (let j = 0; j < axes; j++) {
          const weight = at(table, j * TABLE_WIDTH + EDGE_WIDTH + v);
          put(shape, j, weight);
          sum += abs(j == 0 ? weight : weight * at(fieldOf(record, axes, j - 1), v));
        }
        speed += sum;
      }
      put(errors, axes - 1, 2 / speed);
      if ((cell & POLL_MASK) == 0) poll();
    }
  }


  @inline
  cornersOf(cell: i32, axes: i32): usize {
    return this.corners + ((<usize>(cell * (axes + 1))) << 2);
  }


  @inline
  recordOf(cell: i32, axes: i32): usize {
    return offset(this.records, cell * strideOf(axes));
  }

  /** Fills `slopes` and `along` for a cell, and gives the part of the rate's bound that all its corners share. */
  @inline
  measure(record: usize, corners: usize, values: usize, axes: i32): f64 {
    const base = valueAt(values, corners, 0);
    const first = f64x2.sub(valueAt(values, corners, 1), base);
    const second = f64x2.sub(valueAt(values, corners, 2), base);
    const third = axes > 2 ? f64x2.sub(valueAt(values, corners, 3), base) : base;
    const fourth = axes > 3 ? f64x2.sub(valueAt(values, corners, 4), base) : base;
    const early = weighted(shapeOf(record, axes, 1), padded(axes), axes, first, second, third, fourth);
    const late =
      axes > 2 ? weighted(shapeOf(record, axes, 1) + 16, padded(axes), axes, first, second, third, fourth) : early;
    v128.store(this.slopes, early);
    v128.store(this.slopes, late, 16);

    const x = v128.shuffle<f64>(early, early, 1, 1);
    const y = v128.shuffle<f64>(late, late, 0, 0);
    const z = v128.shuffle<f64>(late, late, 1, 1);
    const fields = fieldOf(record, axes, 0);
    v128.store(this.along, weighted(fields, padded(axes + 1), axes - 1, x, y, z, z));
    v128.store(this.along, weighted(fields + 16, padded(axes + 1), axes - 1, x, y, z, z), 16);
    if (axes > 3) v128.store(this.along, weighted(fields + 32, padded(axes + 1), axes - 1, x, y, z, z), 32);

    const errors = errorsOf(record, axes);
    let shared = f64x2.extract_lane(early, 0) + abs(f64x2.extract_lane(x, 0)) * at(errors, 0);
    if (axes > 2) shared += abs(f64x2.extract_lane(y, 0)) * at(errors, 1);
    if (axes > 3) shared += abs(f64x2.extract_lane(z, 0)) * at(errors, 2);
    return shared;
  }
}


@inline
function strideOf(axes: i32): i32 {
  return (axes + 2) * padded(axes) + (axes - 1) * padded(axes + 1);
}


@inline
export function shapeOf(record: usize, axes: i32, corner: i32): usize {
  return offset(record, corner * padded(axes));
}


@inline
export function fieldOf(record: usize, axes: i32, state: i32): usize {
  return offset(record, (axes + 1) * padded(axes) + state * padded(axes + 1));
}


@inline
export function errorsOf(record: usize, axes: i32): usize {
  return fieldOf(record, axes, axes - 1);
}


@inline
function valueAt(values: usize, corners: usize, corner: i32): v128 {
  return v128.load64_splat(offset(values, intAt(corners, corner)));
}

/** One pair of the sum of up to four rows, each times its weight. */
@inline
function weighted(rows: usize, width: i32, count: i32, a: v128, b: v128, c: v128, d: v128): v128 {
  let sum = f64x2.mul(v128.load(rows), a);
  if (count > 1) sum = multiplyAdd(sum, offset(rows, width), b);
  if (count > 2) sum = multiplyAdd(sum, offset(rows, 2 * width), c);
  if (count > 3) sum = multiplyAdd(sum, offset(rows, 3 * width), d);
  return sum;
}

/** By elimination on the edges from the first corner, with partial pivoting. */
function invertEdges(points: usize, corners: usize, axes: i32, table: usize): void {
  const origin = offset(points, intAt(corners, 0) * axes);
  const one = f64x2.splat(1);
  for (let v = 0; v < axes; v++) {
    const row = offset(table, v * TABLE_WIDTH);
    const point = offset(points, intAt(corners, v + 1) * axes);
    const corner = i64x2.splat(v + 1);
    // Entries past the last axis are never read.
    v128.store(row, f64x2.sub(v128.load(point), v128.load(origin)));
    v128.store(row, f64x2.sub(v128.load(point, 16), v128.load(origin, 16)), 16);
    v128.store(row, v == 0 ? f64x2(-1, 1) : f64x2(-1, 0), 32);
    v128.store(row, v128.and(one, i64x2.eq(corner, i64x2(2, 3))), 48);
    v128.store(row, v128.and(one, i64x2.eq(corner, i64x2(4, 5))), 64);
  }
  const end = offset(table, axes * TABLE_WIDTH);
  for (let j = 0, own = table; j < axes; j++, own = offset(own, TABLE_WIDTH)) {
    let pivot = own;
    for (let row = offset(own, TABLE_WIDTH); row < end; row = offset(row, TABLE_WIDTH))
      pivot = select(row, pivot, abs(at(row, j)) > abs(at(pivot, j)));
    const inverse = f64x2.splat(1 / at(pivot, j));
    const a = takePair(own, pivot, 0, inverse);
    const b = takePair(own, pivot, 16, inverse);
    const c = takePair(own, pivot, 32, inverse);
    const d = takePair(own, pivot, 48, inverse);
    const e = takePair(own, pivot, 64, inverse);
    for (let row = table; row < end; row = offset(row, TABLE_WIDTH)) {
      if (row == own) continue;
      const factor = v128.load64_splat(offset(row, j));
      v128.store(row, f64x2.sub(v128.load(row), f64x2.mul(factor, a)));
      v128.store(row, f64x2.sub(v128.load(row, 16), f64x2.mul(factor, b)), 16);
      v128.store(row, f64x2.sub(v128.load(row, 32), f64x2.mul(factor, c)), 32);
      v128.store(row, f64x2.sub(v128.load(row, 48), f64x2.mul(factor, d)), 48);
      v128.store(row, f64x2.sub(v128.load(row, 64), f64x2.mul(factor, e)), 64);
    }
  }
}

/** Moves a pair of the pivot's row into place, times a factor. */
@inline
function takePair(row: usize, pivot: usize, byte: usize, factor: v128): v128 {
  const pair = f64x2.mul(factor, v128.load(pivot + byte));
  v128.store(pivot + byte, v128.load(row + byte));
  v128.store(row + byte, pair);
  return pair;
}
