// For cases A and B: the affine plan nearest the optimum at a cell's corners, of those that are feasible at them all.
import { type Cell, Polyhedron } from "@polylaw/geometry";
import {
  add,
  addScaled,
  apply,
  filled,
  identity,
  largest,
  largestEntry,
  type Matrix,
  multiply,
  range,
  scaled,
  solveQp,
  solveQpBatch,
  TOLERANCE,
  times,
  transpose,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import type { LeastDistance } from "./active-set.js";

/** What no output sees still counts this much, which keeps the fit definite. */
const UNSEEN_WEIGHT = 1e-6;

const products = (first: Vector, second: Vector): number[] => first.flatMap((entry) => scaled(second, entry));

/** `outputs` weigh the plan's error. Undefined if no plan is feasible. */
export function fittedPlan(program: LeastDistance, outputs: Matrix, cell: Cell, watch: Watch): Matrix | undefined {
  const { M, D, variables, parameters } = program;
  const { vertices } = Polyhedron.fromConstraints({
    A: cell.rows.map((row) => row.slice(0, -1)),
    b: cell.rows.map((row) => row[parameters]),
  }).generators(watch);
  const corners = vertices.map((vertex) => [
    ...addScaled(vertex, TOLERANCE.cornerMargin, addScaled(cell.centre, -1, vertex)),
    1,
  ]);
  const bounds = corners.map((corner) => apply(D, corner));
  const optima = solveQpBatch(
    { H: identity(variables), G: M },
    bounds.map((w) => ({ f: filled(variables), w })),
  ).flatMap((found) => (found.status === "optimal" ? [found.point] : []));
  if (optima.length < corners.length || corners.length <= parameters) return undefined;

  const seen = multiply(transpose(outputs), outputs);
  const weight = add(times(seen, 1 / (largestEntry(seen) || 1)), times(identity(variables), UNSEEN_WEIGHT));
  const moments = multiply(transpose(corners), corners);
  const found = solveQp({
    H: weight.flatMap((row) => moments.map((own) => products(row, own))),
    f: scaled(multiply(weight, multiply(transpose(optima), corners)).flat(), -1),
    G: corners.flatMap((corner) => M.map((row) => products(row, corner))),
    w: bounds.flatMap((w, k) => w.map((bound) => bound + TOLERANCE.sameRow * largest(optima[k]))),
  });
  if (found.status !== "optimal") return undefined;
  return range(variables).map((i) => found.point.slice(i * (parameters + 1), (i + 1) * (parameters + 1)));
}
