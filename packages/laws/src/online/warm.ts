// An online law that starts each sample from the last one's active rows, moved on by a step.
import {
  and,
  atMost,
  call,
  finish,
  forEach,
  less,
  load,
  local,
  minus,
  plus,
  put,
  set,
  table,
  when,
} from "../evaluator/build.js";
import type { Evaluator, Procedure, Statement, Store } from "../evaluator/description.js";
import { COUNT, I, J } from "../evaluator/factor.js";
import type { Setting } from "../evaluator/parts.js";
import { describeOnline } from "./evaluator.js";
import type { OnlineLaw } from "./law.js";
import { type Successor, successorsOf } from "./shift.js";

/** With fewer variables a cold solve takes so few iterations that a guess saves nothing. */
const FEWEST_VARIABLES = 7;
/** A row's mark says which of its bounds is guessed to be active. */
const [UPPER, LOWER] = [1, 2];
/** An active row's mark goes to its successor, as it is or turned, and may stay too. */
const [MOVES, TURNS, STAYS] = [1, 2, 4];
const [STATUS, MARK] = ["status", "mark"].map((name) => local(name, "index"));

export interface WarmStart {
  /** The solver that both of the procedures call. */
  readonly evaluator: Evaluator;
  /** The law, which neither reads nor changes the guess. */
  readonly cold: Procedure;
  /** The law from the guess, or else cold. It leaves the next guess. */
  readonly warm: Procedure;
  readonly forget: readonly Statement[];
}

/** `held` is the number of slack variables. The guess is part of the controller's state, and may hold anything. */
export function describeWarmStart(
  law: OnlineLaw,
  held: number,
  plain: Evaluator,
  setting: Setting,
): WarmStart | undefined {
  const [variables, inputs] = [law.C[0].length, law.C.length];
  if (variables < FEWEST_VARIABLES || law.M.length === 0) return undefined;
  const count: Store = { name: "activeCount", type: "index", length: 1, largest: variables };
  const { rows, tables, ...evaluator } = describeOnline(law, setting, { buffers: plain, count });
  const { order } = rows;
  const [marks, hasGuess] = Object.entries({ guess: order.length, hasGuess: 1 }).map(
    ([name, length]): Store => ({ name, type: "index", length }),
  );
  const successors = successorsOf(tables, { variables, inputs, held });
  const next = table(
    "successors",
    "index",
    successors.map((own) => own?.row ?? 0),
  );
  const followed = new Set(successors.map((own) => own?.row));
  // The last step of the horizon has no rows to inherit from, so it keeps its own.
  const fateOf = (own: Successor | undefined, row: number): number =>
    own ? MOVES + (own.isTurned ? TURNS : 0) + (followed.has(row) ? 0 : STAYS) : 0;
  const fates = table("fates", "index", successors.map(fateOf));
  const solver: Procedure = { name: "solve", body: evaluator.body, isLaw: true };
  const cold = [put(count, 0, 0), call(solver, STATUS)];
  const eachRow = (body: Statement[]): Statement[] => forEach(J, [0, order.length], order.length, body);
  const recall = eachRow([
    set(I, plus(J, inputs)),
    put(order, J, I),
    when(and(less(0, load(marks, J)), less(COUNT, variables)), [
      put(order, J, load(order, COUNT)),
      ...rows.place(COUNT, and(load(marks, J), UPPER)),
      set(COUNT, plus(COUNT, 1)),
    ]),
  ]);
  const remember = [
    ...eachRow([put(marks, J, 0)]),
    ...forEach(J, [0, load(count, 0)], variables, [
      set(I, load(order, J)),
      rows.toRecord,
      set(I, minus(I, inputs)),
      set(MARK, minus(LOWER, rows.isUpper(J))),
      when(and(load(fates, I), STAYS), [put(marks, I, MARK)]),
      when(and(load(fates, I), TURNS), [set(MARK, minus(UPPER + LOWER, MARK))]),
      when(and(load(fates, I), MOVES), [put(marks, load(next, I), MARK)]),
    ]),
  ];
  const warm = [
    set(COUNT, 0),
    set(STATUS, -1),
    when(load(hasGuess, 0), recall),
    when(COUNT, [put(count, 0, COUNT), call(solver, STATUS)]),
    when(less(STATUS, 0), cold),
    put(hasGuess, 0, and(atMost(0, STATUS), less(0, load(count, 0)))),
    when(load(hasGuess, 0), remember),
    finish(STATUS),
  ];
  return {
    evaluator,
    cold: { name: "law", body: [...cold, finish(STATUS)], isLaw: true },
    warm: { name: "warm", body: warm },
    forget: [put(hasGuess, 0, 0)],
  };
}
