// The LP kernel's entry points. Rows are [a, b] with unit a, at a padded width.
import { at, intAt, offset, padded, put, putInt } from "../dense/memory";
import { addScaled, copy } from "../dense/vector";
import { ActiveSetLp, LpOutcome } from "./active-set-lp";
import { ChebyshevBall } from "./chebyshev-ball";
import { FacetFinder } from "./facet-finder";

/** Writes the active rows' indices, closed by -1, and their multipliers. */
function writeDual(lp: ActiveSetLp, active: usize, multipliers: usize): void {
  for (let i = 0; i < lp.active.count; i++) {
    putInt(active, i, lp.active.label(i));
    put(multipliers, i, at(lp.multipliers, i));
  }
  putInt(active, lp.active.count, -1);
}

/** Returns the radius of the largest ball, up to `cap`. Writes its centre, and the rows that bound it with their weights. */
export function inscribeBall(
  rows: usize,
  count: i32,
  dimension: i32,
  cap: f64,
  centre: usize,
  active: usize,
  multipliers: usize,
): f64 {
  const ball = new ChebyshevBall(dimension);
  const radius = ball.inscribe(rows, count, cap);
  copy(centre, ball.centre, dimension);
  writeDual(ball.lp, active, multipliers);
  return radius;
}

/**
 * Maximises each unit objective in turn, from a feasible start. For each it writes the outcome, the optimum or an
 * unbounded direction, and dimension + 1 active rows and multipliers.
 */
export function maximizeEach(
  rows: usize,
  count: i32,
  dimension: i32,
  start: usize,
  objectives: usize,
  objectiveCount: i32,
  outcomes: usize,
  points: usize,
  active: usize,
  multipliers: usize,
): void {
  const lp = new ActiveSetLp(dimension);
  const width = lp.width;
  lp.clear(count);
  for (let i = 0; i < count; i++) lp.add(offset(rows, i * padded(dimension + 1)), 1);
  for (let k = 0; k < objectiveCount; k++) {
    // A fresh start now and then keeps rounding from building up.
    if (k % 8 == 0 || intAt(outcomes, k - 1) != LpOutcome.Optimal) lp.start(start);
    const outcome = lp.maximize(offset(objectives, k * width), Infinity);
    if (outcome == LpOutcome.Optimal) lp.polish();
    putInt(outcomes, k, outcome);
    addScaled(offset(points, k * width), 1, outcome == LpOutcome.Unbounded ? lp.direction : lp.point, width);
    writeDual(lp, active + 4 * k * (dimension + 1), offset(multipliers, k * (dimension + 1)));
  }
}

/** Writes the indices of the irredundant rows, and returns their number. */
export function findFacets(rows: usize, count: i32, dimension: i32, inside: usize, facets: usize): i32 {
  const finder = new FacetFinder(dimension);
  finder.load(rows, count);
  const found = finder.find(inside);
  memory.copy(facets, finder.facets, 4 * found);
  return found;
}
