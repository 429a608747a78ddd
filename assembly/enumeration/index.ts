// The vertex enumeration kernel's entry point.
import { wordAt, wordsFor } from "../dense/bits";
import { List, putInt } from "../dense/memory";
import { DoubleDescription, Enumeration } from "./double-description";
import { Inspector } from "./inspector";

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
  leniency: f64,
  result: usize,
): Enumeration {
  const cone = new DoubleDescription(A, rowCount, dimension, leniency);
  const outcome = cone.run(equalities, maxRays);
  if (outcome != Enumeration.Done) return outcome;

  const inspector = new Inspector(A, rowCount, dimension, equalities);
  const rows = new List(4);
  for (let i = cone.basis.count; i < dimension; i++) {
    if (!inspector.passesLine(cone.basis.axis(i))) return Enumeration.InDoubt;
  }
  for (let i = 0; i < cone.rays.count; i++) {
    const set = cone.incidence.record(i);
    if (!inspector.passesRay(cone.rays.record(i), set, cone.basis.count)) return Enumeration.InDoubt;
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
