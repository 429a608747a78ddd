// The first cone of an enumeration: that of the most independent rows, which is a simplex.
import { offset, put } from "../dense/memory";
import { RowBasis } from "../dense/row-basis";
import { clear, norm, setScaled } from "../dense/vector";

/** A later row must be this much more independent than an earlier one, to take its place. */
const PREFERENCE: f64 = 1.5;

/** Extends the basis by the most independent unit rows of a range. False if the range's rank is in doubt. */
export function spanRows(basis: RowBasis, A: usize, from: i32, to: i32, incident: f64, apart: f64): bool {
  while (basis.count < basis.size) {
    let furthest = -1;
    let largest = incident;
    for (let row = from; row < to && PREFERENCE * largest < 1; row++) {
      const distance = basis.split(offset(A, row * basis.width));
      if (distance > PREFERENCE * largest) {
        largest = distance;
        furthest = row;
      }
    }
    if (furthest < 0) return true;
    if (largest < apart) return false;
    basis.append(furthest, basis.split(offset(A, furthest * basis.width)));
  }
  return true;
}

/** Writes the unit ray that lies on all the rows of the basis but one. */
export function simplexRay(basis: RowBasis, position: i32, ray: usize): void {
  clear(basis.coordinates, basis.width);
  put(basis.coordinates, position, 1);
  basis.pointWith(ray, basis.coordinates);
  setScaled(ray, 1 / norm(ray, basis.width), ray, basis.width);
}
