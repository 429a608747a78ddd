import { combine } from "../dense/matrix";
import { at, List, padded, put, reals } from "../dense/memory";
import { RowBasis } from "../dense/row-basis";
import { addScaled, clear, copy, copyPrefix, dotPrefix } from "../dense/vector";
import { BOX_RADIUS } from "./program";

/** Coordinates along a facet, and one point of it. */
@unmanaged
export class FacetCoordinates {
  plane: usize;
  /** The point, in the facet's coordinates and in the parameter's. */
  place: usize;
  point: usize;
  /** Its first axis is normal to the facet, and the others span it. */
  private basis: RowBasis;
  private scratch: usize;

  constructor(parameters: i32) {
    const width = padded(parameters + 1);
    this.plane = reals(width);
    this.place = reals(width);
    this.point = reals(width);
    this.basis = new RowBasis(parameters);
    this.scratch = reals(width);
  }

  layOn(halfSpace: usize): void {
    const basis = this.basis;
    copy(this.plane, halfSpace, basis.size + 1);
    copyPrefix(this.scratch, halfSpace, basis.size);
    basis.reset();
    basis.append(0, basis.split(this.scratch));
  }

  /** Works out `point` from `place`. */
  lift(): void {
    const basis = this.basis;
    combine(this.point, this.place, basis.axis(1), basis.size - 1, basis.width);
    copyPrefix(this.scratch, this.plane, basis.size);
    addScaled(this.point, at(this.plane, basis.size), this.scratch, basis.width);
  }

  /** Pushes a widened half-space's trace on the facet, unless that is all of the box or none of it. */
  restrict(stack: List, halfSpace: usize, widening: f64): void {
    const parameters = this.basis.size;
    copyPrefix(this.scratch, halfSpace, parameters);
    const length = this.basis.split(this.scratch);
    const bound =
      at(halfSpace, parameters) + widening - at(this.plane, parameters) * dotPrefix(halfSpace, this.plane, parameters);
    if (abs(bound) >= length * BOX_RADIUS * sqrt(<f64>parameters)) return;
    const row = stack.push();
    clear(row, padded(parameters));
    for (let j = 1; j < parameters; j++) put(row, j - 1, at(this.basis.coordinates, j) / length);
    put(row, parameters - 1, bound / length);
  }
}
