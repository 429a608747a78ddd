// The LP kernel's entry points. Rows are [a, b] with unit a, at a padded width.
import { at, intAt, offset, padded, put, putInt } from "../dense/memory";
import { addScaled, copy } from "../dense/vector";
import { ActiveSetLp, LpOutcome } from "./active-set-lp";
import { ChebyshevBall } from "./chebyshev-ball";
import { FacetFinder } from "./facet-finder";
import { RowGeneration } from "./row-generation";

/** Past this many rows for each variable, an LP generates its rows. */
const MANY_ROWS = 128;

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
  const generation = count > MANY_ROWS * dimension ? new RowGeneration(lp) : null;
  const solved = generation ? generation.working : lp;
  lp.start(start);
  for (let k = 0; k < objectiveCount; k++) {
    const objective = offset(objectives, k * width);
    const outcome = generation ? generation.maximize(objective) : lp.maximize(objective, Infinity);
    if (!generation && outcome == LpOutcome.Optimal) lp.polish();
    putInt(outcomes, k, outcome);
    addScaled(offset(points, k * width), 1, outcome == LpOutcome.Unbounded ? solved.direction : solved.point, width);
    const held = active + 4 * k * (dimension + 1);
    writeDual(solved, held, offset(multipliers, k * (dimension + 1)));
    if (generation) {
      for (let i = 0; i < solved.active.count; i++) putInt(held, i, intAt(generation.sources, intAt(held, i)));
    } else if (k + 1 < objectiveCount && (k % 8 == 7 || outcome != LpOutcome.Optimal)) {
      // A fresh start now and then keeps rounding from building up.
      lp.start(start);
    }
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
