import { filled, identity, type Matrix } from "./matrix.js";
import { type QpAnswer, solveQp, solveQpBatch } from "./qp.js";

/**
 * min |v|^2 / 2 subject to M v <= w, for each of the bounds. A heavy slack weight makes |v| huge, and a row that is
 * broken by the usual share of it then shows in the input. So that tolerance is only for what a strict one cannot solve.
 */
export function solveLeastDistance(M: Matrix, variables: number, bounds: Matrix): QpAnswer[] {
  const [program, f] = [{ H: identity(variables), G: M }, filled(variables)];
  const cases = bounds.map((w) => ({ f, w }));
  return solveQpBatch(program, cases, { isStrict: true }).map((answer, k) =>
    answer.status === "optimal" ? answer : solveQp({ ...program, ...cases[k] }),
  );
}
