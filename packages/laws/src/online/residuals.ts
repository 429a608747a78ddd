// The solver's check of its own answer. With it, the checker knows how near to optimal each plan that it returns is.
import type { Arithmetic } from "../evaluator/arithmetic.js";
import { atMost, forEach, less, load, minus, plus, product, set, when } from "../evaluator/build.js";
import type { Expression, Statement } from "../evaluator/description.js";
import { COUNT, J, SQUARE, SUM } from "../evaluator/factor.js";
import { FOUND, HEIGHT } from "../evaluator/parts.js";
import type { Solver } from "../evaluator/solver.js";
import type { Rows } from "./rows.js";

/**
 * An active row must hold with equality to the share `tight` of |v| and of its bound. The sum of v and the active rows,
 * each times its multiplier, must be within the share `residual` of |v|. The checker's rules assume these numbers.
 */
export const RESIDUALS = {
  f64: { tight: 2 ** -42, residual: 2 ** -30 },
  f32: { tight: 2 ** -19, residual: 2 ** -10 },
} as const;

const squared = (value: Expression): Expression => product(value, value);

/** Follows a solve that found no inactive row broken. It sets FOUND to zero unless the plan passes. */
export function checkResiduals(solver: Solver, rows: Rows, { precision }: Arithmetic, visits: number): Statement[] {
  const { tight, residual } = precision === "f64" ? RESIDUALS.f64 : RESIDUALS.f32;
  const { v, vectors, multipliers, direction: sums } = solver;
  const whole = solver.extent(v.length, visits);
  const { select, row, length, scale } = rows.inSlot(J);
  const ofRow = solver.extent(length, visits * v.length);
  const failUnless = (condition: Expression): Statement => when(condition, [], [set(FOUND, 0)]);
  const isOn = (bound: Expression): Expression =>
    atMost(squared(minus(HEIGHT, bound)), product(plus(SQUARE, squared(bound)), tight ** 2));
  // Its other side must hold too.
  const checkSides = (own: Expression, other: Expression, isWithin: Expression): Statement[] => [
    failUnless(isOn(own)),
    when(isWithin, [], [failUnless(isOn(other))]),
  ];
  const { greatest, least } = rows;
  return [
    ...vectors.copy(sums, v, whole),
    ...forEach(J, [0, COUNT], visits * v.length, [
      ...select,
      ...rows.measure(ofRow.turns),
      when(
        rows.isUpper(J),
        checkSides(greatest, least, atMost(least, HEIGHT)),
        checkSides(least, greatest, atMost(HEIGHT, greatest)),
      ),
      set(SUM, product(scale, load(multipliers, J))),
      when(less(0, load(multipliers, J)), vectors.addScaled(sums, SUM, row, ofRow)),
    ]),
    ...vectors.dot(SUM, sums, sums, whole),
    failUnless(atMost(SUM, product(SQUARE, residual ** 2))),
  ];
}
