// The evaluator of an online law: the problem's own QP, solved at each state.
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
import type { Evaluator, Statement, Store } from "../evaluator/description.js";
import { COUNT, J, SQUARE } from "../evaluator/factor.js";
import { BEST, FOUND, HEIGHT, Routine, type Setting } from "../evaluator/parts.js";
import { GUESSED, IS_REFINED, ITERATION, Solver, USED } from "../evaluator/solver.js";
import { boxedDomainTest } from "./domain.js";
import type { OnlineLaw } from "./law.js";
import { checkResiduals } from "./residuals.js";
import { Rows } from "./rows.js";
import { type OnlineTables, onlineTables } from "./tables.js";

/**
 * `pull` multiplies the law's own. Most states with no solution are outside only by rounding, so the first pull is the
 * share `gentle` of the second.
 */
const LIMITS = { f64: { pull: 1, gentle: 1e-4 }, f32: { pull: 1e4, gentle: 0.02 } };
const TRIES = 3;
const TRY = local("attempt", "index");
const PULL = local("pull", "real");

/** For a solver that starts from the rows in its first slots. `count` holds how many, and is left with how many are active. */
interface Guess {
  readonly buffers: Pick<Evaluator, "x" | "u">;
  readonly count: Store;
}

/** A guess of which no row is broken at v = 0 is given up, so that the plan zero is found exactly wherever it is feasible. */
const screenGuess = (rows: Rows, variables: number): Statement[] => [
  set(USED, 0),
  set(BEST, 0),
  ...forEach(J, [0, GUESSED], variables, [...rows.excess(0), when(less(BEST, HEIGHT), [set(BEST, HEIGHT), leaveLoop])]),
  when(less(0, BEST), [], [set(GUESSED, 0)]),
];

/** It returns the iterations taken. `plan` is left holding v. From a guess, it makes only the first try. */
export function describeOnline(
  law: OnlineLaw,
  setting: Setting,
  guess?: Guess,
): Evaluator & { plan: Store; rows: Rows; tables: OnlineTables } {
  const routine = new Routine(setting, guess?.buffers);
  const { state, u, numbers } = routine;
  const point = state.map((_, j) => local(`t${j}`, "real"));
  const solver = new Solver(law.C[0].length, law.iterations, numbers);
  const tables = onlineTables(law);
  const rows = new Rows(tables, u.length, solver, point, numbers);
  const limits = numbers.precision === "f64" ? LIMITS.f64 : LIMITS.f32;
  const pull = law.pull * limits.pull;
  // A guess is factored with less care, so a plan from an ill-conditioned one is checked under any law.
  const isChecked = law.checksResiduals
    ? less(FOUND, 0)
    : guess && and(and(less(FOUND, 0), IS_REFINED), less(0, GUESSED));
  const steps = [
    ...(setting.domainCheck ? boxedDomainTest(law.domain, setting, routine) : routine.rangeCheck()),
    ...point.map((t, j) => set(t, state[j])),
    ...(guess ? [set(GUESSED, load(guess.count, 0)), when(GUESSED, [], rows.arrange())] : rows.arrange()),
    set(ITERATION, 0),
    set(PULL, pull * limits.gentle),
    ...forEach(TRY, [0, TRIES], TRIES, [
      ...rows.locate(TRIES),
      ...(guess ? screenGuess(rows, law.C[0].length) : []),
      ...solver.solve(rows, TRIES, { isWarm: guess !== undefined }),
      ...(isChecked ? [when(isChecked, checkResiduals(solver, rows, numbers, TRIES))] : []),
      when(less(FOUND, 0), [leaveLoop]),
      ...(guess ? [when(load(guess.count, 0), [finish(-1)])] : []),
      ...point.map((t, j) => set(t, plus(t, product(minus(law.inside[j], t), PULL)))),
      set(PULL, pull),
    ]),
    when(and(less(FOUND, 0), atMost(SQUARE, numbers.huge)), [], [finish(-1)]),
    ...rows.writeInputs(u),
    ...(guess ? [put(guess.count, 0, COUNT)] : []),
  ];
  return { ...routine.around(steps, ITERATION), plan: solver.v, rows, tables };
}
