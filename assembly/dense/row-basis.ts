import { countWork } from "../host";
import {
  combineInline,
  combineLeading,
  multiplyInline,
  multiplyLeading,
  solveLower,
  solveLowerTransposed,
} from "./matrix";
import { at, intAt, integers, offset, padded, put, putInt, reals } from "./memory";
import { addScaled, clear, copy, swapped } from "./vector";

/** Below this size the plain products, which keep a vector in registers, are quicker. */
const LEAST_STAIRCASE = 12;

/**
 * Independent rows, factored as L times the first `count` rows of an orthogonal Q.
 * The other rows of Q span their null space. Each row carries the caller's label.
 */
@unmanaged
export class RowBasis {
  size: i32 = 0;
  width: i32 = 0;
  count: i32 = 0;
  Q: usize;
  L: usize;
  labels: usize;
  /** The last vector given to `split`, in the axes of Q. */
  coordinates: usize;
  reflection: usize;

  constructor(size: i32) {
    const width = padded(size);
    this.Q = reals(size * width);
    this.L = reals(size * width);
    this.labels = integers(size);
    this.coordinates = reals(width);
    this.reflection = reals(width);
    this.size = size;
    this.width = width;
    this.reset();
  }

  reset(): void {
    this.count = 0;
    clear(this.Q, this.size * this.width);
    for (let i = 0; i < this.size; i++) put(this.axis(i), i, 1);
  }


  @inline
  axis(index: i32): usize {
    return offset(this.Q, index * this.width);
  }


  @inline
  label(position: i32): i32 {
    return intAt(this.labels, position);
  }

  /** Fills `coordinates`, and returns the vector's distance from the span of the rows. */
  @inline
  split(vector: usize): f64 {
    countWork(this.size * this.width);
    const coordinates = this.coordinates;
    const size = this.size;
    multiplyInline(coordinates, this.Q, size, this.width, vector);
    let square: f64 = 0;
    for (let i = this.count; i < size; i++) square += at(coordinates, i) * at(coordinates, i);
    return sqrt(square);
  }

  /** The part of the vector last split that is orthogonal to the rows. */
  @inline
  remainder(target: usize): void {
    const count = this.count;
    combineInline(target, offset(this.coordinates, count), this.axis(count), this.size - count, this.width);
  }

  /** The weights of the rows in the vector last split. */
  @inline
  weights(target: usize): void {
    copy(target, this.coordinates, this.count);
    solveLowerTransposed(this.L, this.count, this.width, target);
  }

  /** The shortest point at which the rows take the given values, which are overwritten. */
  pointWith(target: usize, values: usize): void {
    solveLower(this.L, this.count, this.width, values);
    combineInline(target, values, this.Q, this.count, this.width);
  }

  /** Adds the vector last split, whose distance is given, by one Householder reflection. */
  append(label: i32, distance: f64): void {
    this.appendLeading(label, distance, this.size, false);
  }

  /**
   * Adds a row, unless it is within `least` of the others' span. This row and all before it must be zero past `span`
   * entries. Q is then the identity past them too, which saves most of the work on the rows of a prediction.
   */
  appendWithin(label: i32, vector: usize, span: i32, least: f64): bool {
    if (span == this.size || this.size < LEAST_STAIRCASE) {
      const distance = this.split(vector);
      if (distance > least) this.append(label, distance);
      return distance > least;
    }
    const coordinates = this.coordinates;
    multiplyLeading(coordinates, this.Q, span, padded(span), this.width, vector);
    let square: f64 = 0;
    for (let i = this.count; i < span; i++) square += at(coordinates, i) * at(coordinates, i);
    if (!(square > least * least)) return false;
    this.appendLeading(label, sqrt(square), span, true);
    return true;
  }

  /** The reflection acts on the free axes before `span`. */
  @inline
  private appendLeading(label: i32, distance: f64, span: i32, isPartial: bool): void {
    const count = this.count++;
    const width = this.width;
    const free = span - count;
    const row = offset(this.L, count * width);
    copy(row, this.coordinates, count + 1);
    putInt(this.labels, count, label);
    if (free == 1) return;
    const householder = offset(this.coordinates, count);
    const diagonal = -copysign(distance, at(householder, 0));
    const pivot = at(householder, 0) - diagonal;
    const factor = 1 / (diagonal * pivot);
    put(row, count, diagonal);
    put(householder, 0, pivot);

    const reflection = this.reflection;
    const columns = isPartial ? padded(span) : width;
    let axis = this.axis(count);
    if (isPartial) combineLeading(reflection, householder, axis, free, width, columns);
    else combineInline(reflection, householder, axis, free, width);
    for (let i = 0; i < free; i++, axis = offset(axis, width))
      addScaled(axis, factor * at(householder, i), reflection, columns);
  }

  /** Takes out the row at a position, and restores the triangle by Givens rotations. */
  remove(position: i32): void {
    const count = --this.count;
    const width = this.width;
    const L = this.L;
    const end = offset(L, count * width);
    for (let i = position; i < count; i++) {
      putInt(this.labels, i, this.label(i + 1));
      copy(offset(L, i * width), offset(L, (i + 1) * width), i + 2);
    }
    for (let i = position; i < count; i++) {
      const corner = offset(L, i * width + i);
      const inverse = 1 / sqrt(at(corner, 0) * at(corner, 0) + at(corner, 1) * at(corner, 1));
      const cosine = f64x2.splat(at(corner, 0) * inverse);
      const sine = f64x2.splat(at(corner, 1) * inverse);
      const signedSine = f64x2.mul(sine, f64x2(1, -1));
      for (let entry = corner; entry < end; entry = offset(entry, width)) {
        const pair = v128.load(entry);
        v128.store(entry, f64x2.add(f64x2.mul(cosine, pair), f64x2.mul(signedSine, swapped(pair))));
      }
      const second = this.axis(i + 1);
      for (let entry = this.axis(i); entry < second; entry += 16) {
        const upper = v128.load(entry);
        const lower = v128.load(offset(entry, width));
        v128.store(entry, f64x2.add(f64x2.mul(cosine, upper), f64x2.mul(sine, lower)));
        v128.store(offset(entry, width), f64x2.sub(f64x2.mul(cosine, lower), f64x2.mul(sine, upper)));
      }
    }
  }

  /** The position of a label, or -1. */
  @inline
  find(label: i32): i32 {
    let position = this.count - 1;
    while (position >= 0 && this.label(position) != label) position--;
    return position;
  }
}
