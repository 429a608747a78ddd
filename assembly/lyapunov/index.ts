// The Lyapunov difference kernel's entry points. Points are [t, 1], and every matrix has a padded width.
import { combineInline, multiplyInline } from "../dense/matrix";
import { at, intAt, offset, padded, put, putInt, reals } from "../dense/memory";
import { clear, copy } from "../dense/vector";
import { CUT_TOL } from "../tolerances";
import { PolytopeBound } from "./polytope-bound";
import { PolytopeStack } from "./polytope-stack";
import { Sign, SimplexBound } from "./simplex-bound";

/**
 * Bounds after(map z) - before(z) on each simplex, where the two are quadratic forms. A simplex has `dimension + 1`
 * rows in each of the four inputs. Writes its sign, and an upper bound if that is negative, or else a witness.
 */
export function boundDifferences(
  dimension: i32,
  count: i32,
  vertices: usize,
  maps: usize,
  befores: usize,
  afters: usize,
  splits: i32,
  signs: usize,
  bounds: usize,
  witnesses: usize,
): void {
  const simplex = new SimplexBound(dimension);
  const corners = dimension + 1;
  const width = padded(corners);
  const size = corners * width;
  const halfway = reals(size);
  const column = reals(width);
  simplex.forms = reals(size);
  for (let k = 0; k < count; k++) {
    const map = offset(maps, k * size);
    for (let i = 0; i < corners; i++)
      combineInline(offset(halfway, i * width), offset(afters, k * size + i * width), map, corners, width);
    for (let i = 0; i < corners; i++) {
      for (let j = 0; j < corners; j++) put(column, j, at(map, j * width + i));
      combineInline(offset(simplex.forms, i * width), column, halfway, corners, width);
    }
    for (let i = 0; i < size; i += 2) {
      const entry = offset(simplex.forms, i);
      v128.store(entry, f64x2.sub(v128.load(entry), v128.load(offset(befores, k * size + i))));
    }
    copy(simplex.levels, offset(vertices, k * size), size);
    simplex.splits = splits;
    const sign = simplex.decide();
    putInt(signs, k, sign);
    put(bounds, k, sign == Sign.Negative ? simplex.bound : Infinity);
    if (sign != Sign.Negative) copy(offset(witnesses, k * width), simplex.witness, width);
  }
}

export function createPolytopes(dimension: i32, radius: f64): PolytopeBound {
  return new PolytopeBound(new PolytopeStack(dimension, radius));
}

/** Writes the rows that some rows on the image, map z, ask of z. The given rows have no padding. */
@inline
function pullBack(width: i32, rows: usize, count: i32, map: usize, mapRows: i32, pulled: usize): void {
  for (let i = 0; i < count; i++)
    combineInline(offset(pulled, i * width), offset(rows, i * mapRows), map, mapRows, width);
}

/**
 * Pushes the part of the top polytope on whose image no row is above the level, and returns its number of vertices.
 * Nothing is pushed if that is 0, or if it would pass `limit`, for which the result is -1.
 */
export function pushPart(
  polytopes: PolytopeBound,
  rows: usize,
  count: i32,
  map: usize,
  mapRows: i32,
  pulled: usize,
  level: f64,
  limit: i32,
): i32 {
  const stack = polytopes.stack;
  pullBack(stack.width, rows, count, map, mapRows, pulled);
  for (let i = 0; i < count; i++)
    if (!stack.hasVertex(offset(pulled, i * stack.width), level + CUT_TOL, false)) return 0;
  stack.push();
  for (let i = 0; i < count; i++) {
    stack.cut(offset(pulled, i * stack.width), level);
    const vertices = stack.count;
    if (vertices > 0 && vertices <= limit) continue;
    stack.pop();
    return vertices > 0 ? -1 : 0;
  }
  return stack.count;
}

/** Keeps, in a list of sets, those that pass the first test of `pushPart`, and counts them. Set k starts at row starts[k]. */
export function keepMeeting(
  polytopes: PolytopeBound,
  rows: usize,
  starts: usize,
  list: usize,
  count: i32,
  map: usize,
  mapRows: i32,
  pulled: usize,
  level: f64,
): i32 {
  const stack = polytopes.stack;
  let kept = 0;
  for (let k = 0; k < count; k++) {
    const set = intAt(list, k);
    const end = intAt(starts, set + 1);
    let row = intAt(starts, set);
    for (; row < end; row++) {
      pullBack(stack.width, offset(rows, row * mapRows), 1, map, mapRows, pulled);
      if (!stack.hasVertex(pulled, level + CUT_TOL, false)) break;
    }
    if (row == end) putInt(list, kept++, set);
  }
  return kept;
}

export function popPart(polytopes: PolytopeBound): void {
  polytopes.stack.pop();
}

/** Lists the rows that are above the level somewhere on the top polytope's image, and returns their number. */
export function findBrokenRows(
  polytopes: PolytopeBound,
  rows: usize,
  count: i32,
  map: usize,
  mapRows: i32,
  pulled: usize,
  level: f64,
  broken: usize,
): i32 {
  const stack = polytopes.stack;
  pullBack(stack.width, rows, count, map, mapRows, pulled);
  let found = 0;
  for (let i = 0; i < count; i++)
    if (stack.hasVertex(offset(pulled, i * stack.width), level, true)) putInt(broken, found++, i);
  return found;
}

/** Writes four rows: the least and the greatest of each coordinate of the image, its vertices' mean, and scratch. */
export function measureImage(polytopes: PolytopeBound, map: usize, mapRows: i32, result: usize): void {
  const stack = polytopes.stack;
  const width = padded(mapRows);
  const image = offset(result, 3 * width);
  const share = f64x2.splat(1 / <f64>stack.count);
  clear(result, 3 * width);
  for (let i = 0; i < stack.count; i++) {
    multiplyInline(image, map, mapRows, stack.width, stack.vertex(i));
    for (let j = 0; j < width; j += 2) {
      const pair = v128.load(offset(image, j));
      const low = offset(result, j);
      const high = offset(low, width);
      const mean = offset(high, width);
      v128.store(low, i == 0 ? pair : f64x2.min(pair, v128.load(low)));
      v128.store(high, i == 0 ? pair : f64x2.max(pair, v128.load(high)));
      v128.store(mean, f64x2.add(v128.load(mean), f64x2.mul(pair, share)));
    }
  }
  stack.work += <f64>(stack.count * mapRows);
}

export function countVertices(polytopes: PolytopeBound): i32 {
  return polytopes.stack.count;
}

export function copyVertices(polytopes: PolytopeBound, target: usize): void {
  const stack = polytopes.stack;
  for (let i = 0; i < stack.count; i++) copy(offset(target, i * stack.width), stack.vertex(i), stack.width);
}

/** Whether, at each point of the top polytope, one of the forms is negative. If not, writes a witness. */
export function decideSign(
  polytopes: PolytopeBound,
  forms: usize,
  count: i32,
  isAffine: bool,
  splits: i32,
  witness: usize,
): Sign {
  const sign = polytopes.decide(forms, count, isAffine, splits);
  copy(witness, polytopes.simplex.witness, polytopes.stack.width);
  return sign;
}

export function workOnPolytopes(polytopes: PolytopeBound): f64 {
  return polytopes.stack.work;
}
