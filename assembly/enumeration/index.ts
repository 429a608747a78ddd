// The vertex enumeration kernel's entry point.
import { hasBit, wordAt, wordsFor } from "../dense/bits";
import { multiply } from "../dense/matrix";
import { at, List, padded, putInt, reals } from "../dense/memory";
import { DOUBTFUL, INCIDENT } from "../tolerances";
import { DoubleDescription, Enumeration } from "./double-description";

/** Whether a generator is on the rows in `set`, and clearly inside the others. A line, with no set, is on them all. */
function sidesHold(products: usize, rowCount: i32, equalities: i32, set: usize): bool {
  for (let row = 0; row < rowCount; row++) {
    const on = row < equalities || !set || hasBit(set, row);
    if (on ? !(abs(at(products, row)) <= 10 * INCIDENT) : !(at(products, row) > 0.1 * DOUBTFUL)) return false;
  }
  return true;
}

/**
 * Enumerates the cone A y >= 0, whose first rows are equalities, and checks each generator against each row.
 * Writes six i32: the lines' address and number, the rays' address and number, and the address and length of a list
 * that holds, for each ray, its rows and then -1.
 */
export function enumerateCone(
  A: usize,
  rowCount: i32,
  dimension: i32,
  equalities: i32,
  maxRays: i32,
  result: usize,
): Enumeration {
  const cone = new DoubleDescription(A, rowCount, dimension);
  const outcome = cone.run(equalities, maxRays);
  if (outcome != Enumeration.Done) return outcome;

  const products = reals(rowCount);
  const rows = new List(4);
  for (let i = cone.basis.count; i < dimension; i++) {
    multiply(products, A, rowCount, padded(dimension), cone.basis.axis(i));
    if (!sidesHold(products, rowCount, equalities, 0)) return Enumeration.InDoubt;
  }
  for (let i = 0; i < cone.rays.count; i++) {
    const set = cone.incidence.record(i);
    multiply(products, A, rowCount, padded(dimension), cone.rays.record(i));
    if (!sidesHold(products, rowCount, equalities, set)) return Enumeration.InDoubt;
    for (let w = 0; w < wordsFor(rowCount); w++) {
      for (let word = wordAt(set, w); word; word &= word - 1) store<i32>(rows.push(), 64 * w + <i32>ctz(word));
    }
    store<i32>(rows.push(), -1);
  }
  putInt(result, 0, <i32>cone.basis.axis(cone.basis.count));
  putInt(result, 1, dimension - cone.basis.count);
  putInt(result, 2, <i32>cone.rays.data);
  putInt(result, 3, cone.rays.count);
  putInt(result, 4, <i32>rows.data);
  putInt(result, 5, rows.count);
  return Enumeration.Done;
}
