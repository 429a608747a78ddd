import { combine } from "../dense/matrix";
import { at, List, padded, put, reals } from "../dense/memory";
import { RowBasis } from "../dense/row-basis";
import { addScaled, clear, copy, copyPrefix, dotPrefix } from "../dense/vector";
import { REACH } from "./program";

/** Coordinates along a facet, and one point of it. */
@unmanaged
export class FacetFrame {
  plane: usize;
  /** The point, in the facet's coordinates and in the parameter's. */
  place: usize;
  point: usize;
  /** Its first axis is normal to the facet, and the others span it. */
  private frame: RowBasis;
  private scratch: usize;

  constructor(parameters: i32) {
    const width = padded(parameters + 1);
    this.plane = reals(width);
    this.place = reals(width);
    this.point = reals(width);
    this.frame = new RowBasis(parameters);
    this.scratch = reals(width);
  }

  layOn(halfSpace: usize): void {
    const frame = this.frame;
    copy(this.plane, halfSpace, frame.size + 1);
    copyPrefix(this.scratch, halfSpace, frame.size);
    frame.reset();
    frame.append(0, frame.split(this.scratch));
  }

  /** Works out `point` from `place`. */
  lift(): void {
    const frame = this.frame;
    combine(this.point, this.place, frame.axis(1), frame.size - 1, frame.width);
    copyPrefix(this.scratch, this.plane, frame.size);
    addScaled(this.point, at(this.plane, frame.size), this.scratch, frame.width);
  }

  /** Pushes a widened half-space's trace on the facet, unless that is all of the box or none of it. */
  restrict(stack: List, halfSpace: usize, widening: f64): void {
    const parameters = this.frame.size;
    copyPrefix(this.scratch, halfSpace, parameters);
    const length = this.frame.split(this.scratch);
    const bound =
      at(halfSpace, parameters) + widening - at(this.plane, parameters) * dotPrefix(halfSpace, this.plane, parameters);
    if (abs(bound) >= length * REACH * sqrt(<f64>parameters)) return;
    const row = stack.push();
    clear(row, padded(parameters));
    for (let j = 1; j < parameters; j++) put(row, j - 1, at(this.frame.coordinates, j) / length);
    put(row, parameters - 1, bound / length);
  }
}
