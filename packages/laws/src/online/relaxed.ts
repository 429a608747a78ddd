// An online program with no test of the domain. Where it has no solution, its rows on the state are relaxed by the least
// slack that gives one. Each conflict that the solver meets bounds that slack from below, so no weight is needed.
import { range, type Vector } from "@polylaw/numerics";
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
  quotient,
  set,
  table,
  when,
} from "../evaluator/build.js";
import { contentsOf } from "../evaluator/contents.js";
import type { Evaluator, Statement, Store } from "../evaluator/description.js";
import { BOUND, I, J, SIDE, SQUARE, SUM } from "../evaluator/factor.js";
import { BEST, FOUND, HEIGHT, type Setting } from "../evaluator/parts.js";
import { ITERATION, Solver } from "../evaluator/solver.js";
import { Rows } from "./rows.js";
import { onlineTables, type Program } from "./tables.js";

export interface RelaxedProgram extends Program {
  /** How far a unit of slack relaxes each row. The terminal set's are negative, and have a slack that is raised first. */
  readonly softness: Vector;
  /** The most in all. */
  readonly iterations: number;
}

/** A slack passes its bound by this share, so that the solutions have an interior. */
const MARGIN = 2 ** -12;
const TRIES = 64;
const TRY = local("attempt", "index");
const [SOFTNESS, SLACK, TERMINAL_SLACK] = ["softness", "slack", "terminalSlack"].map((name) => local(name, "real"));

/** Takes the law's working memory, and any table that is the same. */
function adoptedFrom(law: Evaluator): (store: Store) => Store {
  const { stores } = contentsOf(law);
  const entriesOf = ({ values = [] }: Store): string => `${Array.from(values)}`;
  return (store) =>
    stores.find(
      (own) => own.name === store.name && own.length === store.length && entriesOf(own) === entriesOf(store),
    ) ?? {
      ...store,
      name: `${store.name}Relaxed`,
    };
}

/** It reads the law's x, writes its u and returns the iterations taken, or else returns -1. */
export function describeRelaxed(program: RelaxedProgram, law: Evaluator, { numbers }: Setting): Statement[] {
  const { x, u } = law;
  const adopt = adoptedFrom(law);
  const isSoft = program.softness.some(Boolean);
  const solver = new Solver(program.C[0].length, program.iterations, numbers, adopt);
  const tables = onlineTables(program, program.softness);
  const point = range(x.length).map((j) => load(x, j));
  const softness = table("softness", "real", tables.tags);
  const isTerminal = less(SOFTNESS, 0);
  const relax = [
    set(SOFTNESS, load(softness, I)),
    when(
      isTerminal,
      [set(HEIGHT, plus(HEIGHT, product(SOFTNESS, TERMINAL_SLACK)))],
      [set(HEIGHT, minus(HEIGHT, product(SOFTNESS, SLACK)))],
    ),
  ];
  const rows = new Rows(tables, u.length, solver, point, numbers, { adopt, ...(isSoft && { relax }) });
  const raised = (slack: typeof SLACK, rate: typeof SLACK): Statement =>
    set(slack, product(plus(slack, quotient(BEST, rate)), 1 + MARGIN));
  const relaxing = [
    set(SLACK, 0),
    set(TERMINAL_SLACK, 0),
    ...forEach(TRY, [0, TRIES], TRIES, [
      ...solver.solve(rows, TRIES),
      when(less(FOUND, 0), [leaveLoop]),
      set(SIDE, 0),
      set(BOUND, 0),
      ...solver.eachConflictingRow(TRIES, [
        set(SOFTNESS, load(softness, load(rows.order, J))),
        set(SUM, product(SUM, SOFTNESS)),
        when(isTerminal, [set(BOUND, minus(BOUND, SUM))], [set(SIDE, plus(SIDE, SUM))]),
      ]),
      when(less(0, BOUND), [raised(TERMINAL_SLACK, BOUND)], [when(less(0, SIDE), [raised(SLACK, SIDE)], [leaveLoop])]),
    ]),
  ];
  return [
    ...rows.arrange(),
    ...rows.locate(1),
    set(ITERATION, 0),
    ...(isSoft ? relaxing : solver.solve(rows, 1)),
    when(and(less(FOUND, 0), atMost(SQUARE, numbers.huge)), [], [finish(-1)]),
    ...rows.writeInputs(u),
    finish(ITERATION),
  ];
}
