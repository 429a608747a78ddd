// The independent QP solver, quadprog, behind arrays that count from 0.
import quadprog from "quadprog";
import { dot } from "./arithmetic.js";

const fromOne = (list) => [undefined, ...list];

/** min z'Hz/2 + f'z subject to G z <= w and Ge z = we. Null if infeasible. */
export function referenceQp({ H, f, G, w, Ge = [], we = [] }) {
  const rows = [...Ge, ...G].map((a, i) => ({
    a,
    b: [...we, ...w][i],
    length: Math.hypot(...a),
    equal: i < Ge.length,
  }));
  if (rows.some(({ b, length, equal }) => length < 1e-13 && (equal ? Math.abs(b) > 1e-12 : b < 0))) return null;
  const live = rows.filter(({ length }) => length >= 1e-13);
  // quadprog needs a row, and it can cycle on rows that tie, so each gets its own tiny margin.
  live.push({ a: f.map(() => 1), b: 1e12, length: 1, equal: false });
  const answer = quadprog.solveQP(
    fromOne(H.map(fromOne)),
    fromOne(f.map((entry) => -entry)),
    fromOne(f.map((_, j) => fromOne(live.map(({ a, length }) => -a[j] / length)))),
    fromOne(live.map(({ b, length, equal }, i) => -b / length - (equal ? 0 : 1e-12 * (1 + Math.sin(i) ** 2)))),
    live.filter(({ equal }) => equal).length,
  );
  if (answer.message) return null;
  const z = answer.solution.slice(1);
  return {
    z,
    value:
      dot(
        z,
        H.map((row) => dot(row, z)),
      ) /
        2 +
      dot(f, z),
  };
}
