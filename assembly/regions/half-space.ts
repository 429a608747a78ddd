// A half-space a t <= b is the row [a, b], with a of unit length.
import { at, padded, put } from "../dense/memory";
import { dotPrefix, setScaled } from "../dense/vector";

/** How far a point lies outside. */
@inline
export function excess(halfSpace: usize, point: usize, dimension: i32): f64 {
  return dotPrefix(halfSpace, point, dimension) - at(halfSpace, dimension);
}


@inline
export function affineAt(affine: usize, point: usize, dimension: i32): f64 {
  return dotPrefix(affine, point, dimension) + at(affine, dimension);
}

/** Writes the half-space in which an affine function, with a gradient, is nonnegative. */
@inline
export function whereNonnegative(target: usize, affine: usize, dimension: i32): void {
  const inverse = 1 / sqrt(dotPrefix(affine, affine, dimension));
  const constant = at(affine, dimension);
  setScaled(target, -inverse, affine, padded(dimension + 1));
  put(target, dimension, inverse * constant);
}
