// The evaluator of an online law: the problem's own QP, solved at each state.
import { range } from "@polylaw/numerics";
import {
  and,
  atMost,
  finish,
  forEach,
  leaveLoop,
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
import type { Evaluator, Store } from "../evaluator/description.js";
import { FOUND, Routine, type Setting } from "../evaluator/parts.js";
import { domainTest } from "../evaluator/sets.js";
import { ITERATION, Solver, SQUARE } from "../evaluator/solver.js";
import type { OnlineLaw } from "./law.js";
import { checkedSolve, TAG } from "./residuals.js";
import { Rows } from "./rows.js";
import { onlineTables } from "./tables.js";

/**
 * `pull` multiplies the law's own. Most states with no solution are outside only by rounding, so the first pull is the
 * share `gentle` of the second.
 */
const LIMITS = { f64: { pull: 1, gentle: 1e-4 }, f32: { pull: 1e4, gentle: 0.02 } };
const TRIES = 3;
const TRY = local("attempt", "index");
const PULL = local("pull", "real");

/** It returns the iterations taken. `plan` is left holding v. */
export function describeOnline(law: OnlineLaw, setting: Setting): Evaluator & { plan: Store } {
  const routine = new Routine(setting);
  const { state, u, numbers } = routine;
  const point = state.map((_, j) => local(`t${j}`, "real"));
  const solver = new Solver(law.C[0].length, law.iterations, numbers, law.checksResiduals && { tag: TAG });
  const rows = new Rows(onlineTables(law), u.length, solver, point, numbers);
  const limits = numbers.precision === "f64" ? LIMITS.f64 : LIMITS.f32;
  const pull = law.pull * limits.pull;
  const steps = [
    ...(setting.domainCheck ? domainTest([law.domain], routine) : routine.rangeCheck()),
    ...point.map((t, j) => set(t, state[j])),
    set(ITERATION, 0),
    set(PULL, pull * limits.gentle),
    ...forEach(TRY, [0, TRIES], TRIES, [
      ...(law.checksResiduals
        ? checkedSolve(solver, rows, numbers, TRIES)
        : solver.solve(rows.choose(), rows.entering(), TRIES)),
      when(less(FOUND, 0), [leaveLoop]),
      ...point.map((t, j) => set(t, plus(t, product(minus(law.inside[j], t), PULL)))),
      set(PULL, pull),
    ]),
    when(and(less(FOUND, 0), atMost(SQUARE, numbers.huge)), [], [finish(-1)]),
    ...range(u.length).map((i) => put(u, i, load(rows.results, i))),
  ];
  return { ...routine.around(steps, ITERATION), plan: solver.v };
}
