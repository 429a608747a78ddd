import { multiplyLeading } from "./matrix";
import { at, padded } from "./memory";
import { RowBasis } from "./row-basis";
import { addScaled, clear } from "./vector";

/** Below this size the plain products, which keep a vector in registers, are quicker. */
const LEAST_SIZE = 12;

/**
 * Appends a row to a basis, unless it is within `least` of their span. This row and all before it must be zero past
 * `span` entries. Q is then the identity past them too, which saves most of the work on the rows of a prediction.
 */
export function appendWithin(basis: RowBasis, label: i32, vector: usize, span: i32, least: f64): bool {
  if (span == basis.size || basis.size < LEAST_SIZE) {
    const distance = basis.split(vector);
    if (distance > least) basis.append(label, distance);
    return distance > least;
  }
  const count = basis.count;
  const width = padded(span);
  const coordinates = basis.coordinates;
  multiplyLeading(coordinates, basis.Q, span, width, basis.width, vector);
  let square: f64 = 0;
  for (let i = count; i < span; i++) square += at(coordinates, i) * at(coordinates, i);
  if (!(square > least * least)) return false;
  const factor = basis.appendToL(label, sqrt(square), span - count);
  if (span == count + 1) return true;

  const reflection = basis.reflection;
  clear(reflection, width);
  for (let i = count; i < span; i++) addScaled(reflection, at(coordinates, i), basis.axis(i), width);
  for (let i = count; i < span; i++) addScaled(basis.axis(i), factor * at(coordinates, i), reflection, width);
  return true;
}
