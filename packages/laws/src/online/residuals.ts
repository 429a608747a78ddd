// The solver's check of its own answer. With it, the checker knows how near to optimal each plan that it returns is.
import type { Arithmetic } from "../evaluator/arithmetic.js";
import {
  and,
  atMost,
  buffer,
  forEach,
  less,
  load,
  local,
  minus,
  plus,
  product,
  put,
  set,
  when,
} from "../evaluator/build.js";
import type { Expression, Statement } from "../evaluator/description.js";
import { FOUND, HEIGHT } from "../evaluator/parts.js";
import { BOUND, I, K, SIDE, type Solver, SQUARE, SUM } from "../evaluator/solver.js";
import type { Rows } from "./rows.js";

/**
 * An active row must hold with equality to the share `tight` of |v| and of its bound. The sum of v and the active rows,
 * each times its multiplier, must be within the share `residual` of |v|. The checker's rules assume these numbers.
 */
export const RESIDUALS = {
  f64: { tight: 2 ** -42, residual: 2 ** -30 },
  f32: { tight: 2 ** -19, residual: 2 ** -10 },
} as const;

/** An active row's number, counted from one, with the sign of its side. */
export const TAG = local("tag", "real");
const NUMBER = local("number", "real");

const squared = (value: Expression): Expression => product(value, value);

/** Like `solver.solve`, but FOUND ends at -1 only if the plan also passes the check. The solver must keep TAG. */
export function checkedSolve(solver: Solver, rows: Rows, { precision }: Arithmetic, visits: number): Statement[] {
  const { tight, residual } = precision === "f64" ? RESIDUALS.f64 : RESIDUALS.f32;
  const { v } = solver;
  const sums = buffer("residuals", v.length);
  const count = set(NUMBER, plus(NUMBER, 1));
  const failUnless = (condition: Expression): Statement => when(condition, [], [set(FOUND, 0)]);
  const eachVariable = (body: Statement): Statement[] => forEach(K, [0, v.length], visits * v.length, [body]);
  const entries = visits * v.length ** 2;
  const checkRow = (multiplier: Expression): Statement[] => [
    ...rows.measure(entries),
    set(SIDE, 1),
    set(BOUND, rows.greatest),
    when(less(TAG, 0), [set(SIDE, -1), set(BOUND, rows.least)]),
    set(HEIGHT, minus(HEIGHT, BOUND)),
    failUnless(atMost(squared(HEIGHT), product(plus(SQUARE, squared(BOUND)), tight ** 2))),
    set(SUM, product(product(SIDE, rows.scale), multiplier)),
    when(
      less(0, multiplier),
      rows.eachEntry(entries, (entry) => put(sums, K, plus(load(sums, K), product(SUM, entry)))),
    ),
  ];
  const check = [
    ...eachVariable(put(sums, K, load(v, K))),
    set(NUMBER, 0),
    ...forEach(I, [rows.results.length, rows.count], visits * rows.count, [
      count,
      ...solver.eachActiveRow(visits * rows.count, (multiplier) => [
        set(SUM, product(minus(TAG, NUMBER), plus(TAG, NUMBER))),
        when(and(atMost(SUM, 0), atMost(0, SUM)), checkRow(multiplier)),
      ]),
    ]),
    set(SUM, 0),
    ...eachVariable(set(SUM, plus(SUM, squared(load(sums, K))))),
    failUnless(atMost(SUM, product(SQUARE, residual ** 2))),
  ];
  const choose = [set(NUMBER, 0), ...rows.choose([count], [set(TAG, product(SIDE, NUMBER))])];
  return [...solver.solve(choose, rows.entering(), visits), when(less(FOUND, 0), check)];
}
