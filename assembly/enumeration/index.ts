// The vertex enumeration kernel's entry points, for the cone A y >= 0, whose first rows are equalities.
//
// Both methods check each generator against each row, and write six i32: the lines' address and number, the rays'
// address and number, and the address and length of a list that holds, for each ray, its rows and then -1.
import { wordAt, wordsFor } from "../dense/bits";
import { intAt, List, padded, putInt } from "../dense/memory";
import { RowBasis } from "../dense/row-basis";
import { copy } from "../dense/vector";
import { DoubleDescription, Enumeration } from "./double-description";
import { EdgeCheck } from "./edges";
import { GeneratorCheck } from "./generator-check";
import { Quickhull } from "./quickhull";
import { RayTree } from "./ray-tree";

function writeResult(result: usize, basis: RowBasis, rays: List, rows: List): Enumeration {
  putInt(result, 0, <i32>basis.axis(basis.count));
  putInt(result, 1, basis.size - basis.count);
  putInt(result, 2, <i32>rays.data);
  putInt(result, 3, rays.count);
  putInt(result, 4, <i32>rows.data);
  putInt(result, 5, rows.count);
  return Enumeration.Done;
}

export function enumerateCone(
  A: usize,
  rowCount: i32,
  dimension: i32,
  equalities: i32,
  maxRays: i32,
  leniency: f64,
  result: usize,
): Enumeration {
  const cone = new DoubleDescription(dimension, wordsFor(rowCount));
  const outcome = cone.run(A, rowCount, equalities, maxRays, leniency);
  if (outcome != Enumeration.Done) return outcome;
  if (!new GeneratorCheck(dimension, equalities).passes(A, rowCount, cone)) return Enumeration.InDoubt;

  const rows = new List(4);
  for (let i = 0; i < cone.rays.count; i++) {
    const set = cone.incidence.record(i);
    for (let w = 0; w < wordsFor(rowCount); w++) {
      for (let word = wordAt(set, w); word; word &= word - 1) store<i32>(rows.push(), 64 * w + <i32>ctz(word));
    }
    store<i32>(rows.push(), -1);
  }
  return writeResult(result, cone.basis, cone.rays, rows);
}

export function enumerateByQuickhull(
  A: usize,
  rowCount: i32,
  dimension: i32,
  equalities: i32,
  maxRays: i32,
  result: usize,
): Enumeration {
  const cone = new Quickhull(A, rowCount, dimension);
  const generatorCheck = new GeneratorCheck(dimension, equalities);
  if (!cone.run(equalities, maxRays) || !generatorCheck.passesLines(A, rowCount, cone.basis))
    return Enumeration.InDoubt;

  const rays = new List(8 * padded(dimension));
  for (let ray = cone.take(); ray; ray = cone.take()) {
    if (!generatorCheck.liesOn(ray, cone.takenRows, cone.basis.count)) return Enumeration.InDoubt;
    copy(rays.push(), ray, padded(dimension));
  }
  const rows = new List(4);
  if (!new RayTree(rays, rowCount).listRows(A, equalities, rowCount, rows)) return Enumeration.InDoubt;
  return writeResult(result, cone.basis, rays, rows);
}

/** Takes the rays' rows as such a list. */
export function edgesClose(
  A: usize,
  rowCount: i32,
  dimension: i32,
  equalities: i32,
  maxRays: i32,
  lineCount: i32,
  lists: usize,
  length: i32,
): bool {
  const check = new EdgeCheck(A, rowCount, dimension, equalities, lineCount, maxRays);
  for (let start = 0, end = 0; start < length; start = ++end) {
    while (intAt(lists, end) >= 0) end++;
    if (!check.addRay(lists + ((<usize>start) << 2), end - start)) return false;
  }
  return length > 0 && check.closes();
}
