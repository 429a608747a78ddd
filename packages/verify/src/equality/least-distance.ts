// min |v|^2 / 2 subject to M v <= w, with one step of iterative refinement.
// A heavy slack weight makes |v| huge, and what the solver leaves of a row, as a share of |v|, then shows in the input.
import {
  addScaled,
  apply,
  filled,
  identity,
  type Matrix,
  norm,
  type QpAnswer,
  scaled,
  solveQp,
  solveQpBatch,
  type Vector,
} from "@polylaw/numerics";

/** The rounding of a row's slack, as a share of |v|. */
const ROUNDING = 8 * Number.EPSILON;

/** The shortest step that mends the broken rows and keeps the active ones tight. It has its own, far smaller, scale. */
function refined(M: Matrix, w: Vector, answer: QpAnswer): QpAnswer {
  if (answer.status !== "optimal") return answer;
  const { point, multipliers } = answer;
  const [slacks, noise] = [addScaled(w, -1, apply(M, point)), ROUNDING * norm(point)];
  if (slacks.every((slack) => slack >= -noise)) return answer;
  const active = [...M.keys()].filter((i) => multipliers[i] > 0);
  const step = solveQp({
    H: identity(point.length),
    f: filled(point.length),
    G: [...M, ...active.map((i) => scaled(M[i], -1))],
    w: [...slacks, ...active.map((i) => -slacks[i])].map((room) => room + noise),
  });
  return step.status === "optimal" ? { ...answer, point: addScaled(point, 1, step.point) } : answer;
}

export function solveLeastDistance(M: Matrix, variables: number, bounds: Matrix): QpAnswer[] {
  const cases = bounds.map((w) => ({ f: filled(variables), w }));
  return solveQpBatch({ H: identity(variables), G: M }, cases).map((answer, k) => refined(M, bounds[k], answer));
}
