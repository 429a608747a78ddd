// The rate at which a function on a mesh of time and space changes along a differential equation.
import { at, intAt, offset, put, reals } from "../dense/memory";
import { linearise } from "../formulas/linearise";
import { Tape } from "../formulas/tape";
import { poll } from "../host";

const POLL_MASK = 1023;

/**
 * A cell's record has a row for each axis, that turns its corners' values into V's slope; the state's rate at each
 * corner; the errors of those rates, which are NaN if they are not defined; and the time that a run takes to cross it.
 */
@unmanaged
export class Rates {
  axes: i32;
  count: i32;
  corners: usize;
  /** The last cell's slopes. */
  slopes: usize;
  private stride: i32;
  private records: usize;

  constructor(tape: Tape, points: usize, corners: usize, count: i32) {
    const axes = tape.inputs;
    this.axes = axes;
    this.count = count;
    this.corners = corners;
    this.slopes = reals(axes);
    this.stride = (2 * axes - 1) * (axes + 1) + axes;
    this.records = reals(count * this.stride);
    const edges = reals(axes * axes);
    for (let cell = 0; cell < count; cell++) {
      const own = this.cornersOf(cell);
      const shape = this.shapeOf(cell);
      const fields = this.fieldsOf(cell);
      invertEdges(points, own, axes, edges, shape);
      if (!linearise(tape, points, own, fields, this.errorsOf(cell))) put(this.errorsOf(cell), 0, NaN);
      let speed: f64 = 0;
      for (let v = 0; v <= axes; v++) {
        let sum = abs(at(shape, v));
        for (let j = 1; j < axes; j++) sum += abs(at(shape, j * (axes + 1) + v) * at(fields, v * (axes - 1) + j - 1));
        speed += sum;
      }
      put(this.errorsOf(cell), axes - 1, 2 / speed);
      if ((cell & POLL_MASK) == 0) poll();
    }
  }


  @inline
  cornersOf(cell: i32): usize {
    return this.corners + ((<usize>(cell * (this.axes + 1))) << 2);
  }


  @inline
  shapeOf(cell: i32): usize {
    return offset(this.records, cell * this.stride);
  }


  @inline
  fieldsOf(cell: i32): usize {
    return offset(this.shapeOf(cell), this.axes * (this.axes + 1));
  }


  @inline
  errorsOf(cell: i32): usize {
    return offset(this.fieldsOf(cell), (this.axes - 1) * (this.axes + 1));
  }


  @inline
  crossingOf(cell: i32): f64 {
    return at(this.errorsOf(cell), this.axes - 1);
  }

  /** Finds the slopes on a cell, and gives the part of the rate's bound that all its corners share. */
  @inline
  measure(cell: i32, values: usize): f64 {
    const axes = this.axes;
    const corners = this.cornersOf(cell);
    const shape = this.shapeOf(cell);
    const first = at(values, intAt(corners, 0));
    let shared: f64 = 0;
    for (let j = 0; j < axes; j++) {
      let slope: f64 = 0;
      for (let v = 1; v <= axes; v++) slope += at(shape, j * (axes + 1) + v) * (at(values, intAt(corners, v)) - first);
      put(this.slopes, j, slope);
      shared += j == 0 ? slope : abs(slope) * at(this.errorsOf(cell), j - 1);
    }
    return shared;
  }

  /** The rest of that bound, at a corner. */
  @inline
  along(cell: i32, corner: i32): f64 {
    const field = offset(this.fieldsOf(cell), corner * (this.axes - 1));
    let sum: f64 = 0;
    for (let j = 1; j < this.axes; j++) sum += at(this.slopes, j) * at(field, j - 1);
    return sum;
  }
}

/** By elimination on the edges from the first corner, with partial pivoting. */
function invertEdges(points: usize, corners: usize, axes: i32, edges: usize, shape: usize): void {
  const width = axes + 1;
  for (let v = 0; v < axes; v++) {
    for (let j = 0; j < axes; j++)
      put(edges, v * axes + j, at(points, intAt(corners, v + 1) * axes + j) - at(points, intAt(corners, 0) * axes + j));
    put(shape, v * width, -1);
    put(shape, v * width + v + 1, 1);
  }
  for (let j = 0; j < axes; j++) {
    let pivot = j;
    for (let v = j + 1; v < axes; v++) if (abs(at(edges, v * axes + j)) > abs(at(edges, pivot * axes + j))) pivot = v;
    swapRows(edges, axes, j, pivot, 1 / at(edges, pivot * axes + j), shape);
    for (let v = 0; v < axes; v++) {
      const factor = v == j ? 0 : at(edges, v * axes + j);
      for (let k = 0; k < axes; k++)
        put(edges, v * axes + k, at(edges, v * axes + k) - factor * at(edges, j * axes + k));
      for (let k = 0; k < width; k++)
        put(shape, v * width + k, at(shape, v * width + k) - factor * at(shape, j * width + k));
    }
  }
}

/** Moves the pivot's row into place in both tables, times a factor. */
function swapRows(edges: usize, axes: i32, row: i32, pivot: i32, factor: f64, shape: usize): void {
  for (let side = 0; side < 2; side++) {
    const table = side == 0 ? edges : shape;
    const width = axes + side;
    for (let k = 0; k < width; k++) {
      const entry = at(table, pivot * width + k);
      put(table, pivot * width + k, at(table, row * width + k));
      put(table, row * width + k, factor * entry);
    }
  }
}
