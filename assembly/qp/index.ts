// The QP kernel's entry points. Every matrix has a padded width.
import { combine, multiply } from "../dense/matrix";
import { at, offset, padded, put, putInt, reals } from "../dense/memory";
import { addScaled, copy, dot } from "../dense/vector";
import { STRICT_PRIM_TOL } from "../tolerances";
import { ConvexQp } from "./convex-qp";
import { QpOutcome } from "./least-distance";

/**
 * Solves min z'Hz/2 + f'z subject to G z <= w for each pair of f and w. For each it writes the outcome, z, and a
 * multiplier for every row; for an infeasible one, the weights that prove it so.
 */
export function solveQps(
  H: usize,
  G: usize,
  variables: i32,
  rows: i32,
  fs: usize,
  ws: usize,
  count: i32,
  isStrict: bool,
  outcomes: usize,
  points: usize,
  multipliers: usize,
): void {
  const qp = new ConvexQp(variables, rows);
  const solver = qp.solver;
  if (isStrict) solver.violation = STRICT_PRIM_TOL;
  const convex = qp.prepare(H, G);
  for (let k = 0; k < count; k++) {
    const start = k * padded(variables);
    const outcome = convex
      ? qp.solve(offset(points, start), offset(fs, start), offset(ws, k * padded(rows)))
      : QpOutcome.NotConvex;
    const dual = offset(multipliers, k * padded(rows));
    putInt(outcomes, k, outcome);
    for (let i = 0; i < solver.active.count; i++) {
      const row = solver.active.label(i);
      put(dual, row, at(solver.multipliers, i) * at(qp.rowScales, row));
    }
    if (outcome == QpOutcome.Infeasible) put(dual, solver.entering, at(qp.rowScales, solver.entering));
  }
}

/**
 * Minimises x'Hx/2 + f'x over each simplex of `corners` vertices, and writes the outcome, the point and the value.
 * With the edges E from the first vertex, x = first + E't, t >= 0 and sum t <= 1.
 */
export function minimizeOnSimplices(
  H: usize,
  f: usize,
  dimension: i32,
  vertices: usize,
  corners: i32,
  count: i32,
  outcomes: usize,
  points: usize,
  values: usize,
): void {
  const width = padded(dimension);
  const edgeCount = corners - 1;
  const edgeWidth = padded(edgeCount);
  const qp = new ConvexQp(edgeCount, corners);
  const G = reals(corners * edgeWidth);
  const w = reals(corners);
  for (let i = 0; i < edgeCount; i++) {
    put(G, i * edgeWidth + i, -1);
    put(G, edgeCount * edgeWidth + i, 1);
  }
  put(w, edgeCount, 1);

  const edges = reals(edgeCount * width);
  const edgeH = reals(edgeCount * edgeWidth);
  const edgeF = reals(edgeWidth);
  const t = reals(edgeWidth);
  const image = reals(width);
  for (let k = 0; k < count; k++) {
    const first = offset(vertices, k * corners * width);
    const point = offset(points, k * width);
    copy(edges, offset(first, width), edgeCount * width);
    for (let i = 0; i < edgeCount; i++) addScaled(offset(edges, i * width), -1, first, width);
    for (let i = 0; i < edgeCount; i++) {
      multiply(image, H, dimension, width, offset(edges, i * width));
      multiply(offset(edgeH, i * edgeWidth), edges, i + 1, width, image);
    }
    multiply(image, H, dimension, width, first);
    addScaled(image, 1, f, width);
    multiply(edgeF, edges, edgeCount, width, image);

    putInt(outcomes, k, qp.prepare(edgeH, G) ? qp.solve(t, edgeF, w) : QpOutcome.NotConvex);
    combine(point, t, edges, edgeCount, width);
    addScaled(point, 1, first, width);
    multiply(image, H, dimension, width, point);
    put(values, k, 0.5 * dot(image, point, width) + dot(f, point, width));
  }
}
