// Shows that the MPC loop keeps a polytope, from QPs at the vertices of simplices.
//
// The mean of the vertices' plans is feasible. It costs at most the mean of their costs, and the optimum costs at least
// its tangent at the centre. The cost is strongly convex, so the gap between the two bounds how far the next state is
// from the mean of the vertices' next states.

import {
  addScaled,
  dot,
  LimitError,
  type Matrix,
  NumericalError,
  norm,
  range,
  scaled,
  TOLERANCE,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import type { OnlineLoop, Plan } from "./online-loop.js";

const MAX_SIMPLICES = 300_000;

function halves(simplex: Matrix): Matrix[] {
  const edges = simplex.flatMap((a, i) => range(i).map((j) => ({ i, j, length: norm(addScaled(a, -1, simplex[j])) })));
  const { i, j } = edges.reduce((best, edge) => (edge.length > best.length ? edge : best));
  const middle = scaled(addScaled(simplex[i], 1, simplex[j]), 0.5);
  return [simplex.with(i, middle), simplex.with(j, middle)];
}

/** A state of the simplices whose next one breaks a unit row [a, b]; or, if there is none, how many simplices showed it. */
export async function findEscape(
  loop: OnlineLoop,
  rows: Matrix,
  start: readonly Matrix[],
  watch: Watch,
): Promise<Vector | number> {
  const sensitivities = loop.sensitivities(rows.map((row) => row.slice(0, -1)));
  const open = [...start];
  let passed = 0;
  for (let simplex = open.pop(); simplex; simplex = open.pop()) {
    const centre = scaled(
      simplex.reduce((sum, vertex) => addScaled(sum, 1, vertex)),
      1 / simplex.length,
    );
    const answers = loop.solveAt([centre, ...simplex]);
    if (answers.some((answer) => "wall" in answer)) throw new NumericalError("a state inside the polytope has no plan");
    const [middle, ...plans] = answers as Plan[];
    const excesses = rows.map((row) => plans.map(({ next }) => dot(next, row) - row[next.length] - TOLERANCE.domain));
    const leaving = simplex.find((_, k) => excesses.some((own) => own[k] > 0));
    if (leaving) return leaving;
    const gaps = simplex.map(
      (t, k) => plans[k].surplus - middle.surplus - dot(middle.surplusSlope, addScaled(t, -1, centre)),
    );
    const root = Math.sqrt(Math.max(0, ...gaps));
    if (excesses.every((own, i) => Math.max(...own) + sensitivities[i] * root <= 0)) passed++;
    else open.push(...halves(simplex));
    if (passed + open.length > MAX_SIMPLICES)
      throw new LimitError(
        "size",
        `the polytope was not shown to be invariant within the limit of ${MAX_SIMPLICES} simplices; try a lower level`,
      );
    await watch.pause({ stage: "simplices", done: passed, total: passed + open.length });
  }
  return passed;
}
