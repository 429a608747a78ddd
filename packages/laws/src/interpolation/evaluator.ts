// The evaluator of an interpolated law. Its program has a row for each pair of facets, so none is stored: the one that is
// broken most is that of the highest row of each gauge.
import { largest, type Matrix, range, type Vector } from "@polylaw/numerics";
import type { ResolvedMpc } from "@polylaw/problem/internal";
import {
  and,
  atMost,
  buffer,
  forEach,
  leaveLoop,
  less,
  load,
  local,
  minus,
  negate,
  plus,
  product,
  put,
  quotient,
  repeatWhile,
  set,
  table,
  when,
} from "../evaluator/build.js";
import type { Evaluator, Expression, Local, Statement, Store } from "../evaluator/description.js";
import { COUNT, I, SIDE, SUM } from "../evaluator/factor.js";
import {
  BEST,
  buffersOf,
  FOUND,
  groupSides,
  HEIGHT,
  ROW,
  Routine,
  rowTimes,
  type Setting,
  sum,
  turnAwayUnless,
} from "../evaluator/parts.js";
import { type ActiveSet, ITERATION, Solver } from "../evaluator/solver.js";
import { gaugedPlantOf, type InterpolatedLaw, SOLVER_SLACK } from "./law.js";

/** The halvings by which the least weight is sought. */
const HALVINGS = 16;

const TRY = local("attempt", "index");
/** SHARE is the inner gauge's, which is one less the weight. LOW is a share that has a solution, and HIGH has none. */
const [SHARE, LOW, HIGH, LEVEL, HEADING] = ["share", "low", "high", "level", "heading"].map((name) =>
  local(name, "real"),
);

/** Leaves out the terms that are zero. */
function linear(weights: Vector, terms: readonly Expression[]): Expression | number {
  const products = terms.flatMap((term, j) =>
    weights[j] === 0 ? [] : weights[j] === 1 ? term : product(weights[j], term),
  );
  return products.length > 0 ? sum(products) : 0;
}

/** The largest product of a point with some rows, and the row that has it. */
class Gauge {
  readonly value: Local;
  private readonly at: Local;
  private readonly sign: Local | undefined;
  private readonly rows: Store;
  private readonly count: number;

  /** Of rows that all come in opposite pairs, one of each is stored. */
  constructor(name: string, rows: Matrix) {
    const groups = groupSides(rows);
    const opposites = rows.map((_, i) => rows.findIndex((__, k) => groups[2 * k] === groups[2 * i + 1]));
    const isPaired = opposites.every((other, i) => other >= 0 && opposites[other] === i && other !== i);
    const stored = rows.filter((_, i) => !isPaired || i < opposites[i]);
    this.value = local(name, "real");
    this.at = local(`${name}At`, "index");
    this.sign = isPaired ? local(`${name}Sign`, "real") : undefined;
    this.rows = table(`${name}Rows`, "real", stored.flat());
    this.count = stored.length;
  }

  measure(point: readonly Expression[], visits: number): Statement[] {
    const { value, at, sign, rows, count } = this;
    const turn = [set(SIDE, 1), when(less(HEIGHT, 0), [set(SIDE, -1), set(HEIGHT, negate(HEIGHT))])];
    return [
      set(value, 0),
      set(at, 0),
      ...(sign ? [set(sign, 1)] : []),
      set(ROW, 0),
      repeatWhile(less(ROW, rows.length), visits * count, [
        set(HEIGHT, rowTimes(rows, point)),
        ...(sign ? turn : []),
        when(less(value, HEIGHT), [set(value, HEIGHT), set(at, ROW), ...(sign ? [set(sign, SIDE)] : [])]),
        set(ROW, plus(ROW, point.length)),
      ]),
    ];
  }

  /** The highest row's product with some numbers, from its entry number `skip` on. */
  along(direction: Vector, skip = 0): Expression | number {
    const entries = direction.map((_, j) => load(this.rows, plus(this.at, skip + j)));
    const slope = linear(direction, entries);
    return this.sign ? product(this.sign, slope) : slope;
  }
}

/** With one input each step is Newton's, and all go one way unless there is no solution. So each row enters only once. */
function solveOnLine(v: Store, normal: Store, choose: readonly Statement[], turns: number): Statement[] {
  const slope = load(normal, 0);
  return [
    put(v, 0, 0),
    set(HEADING, 0),
    repeatWhile(1, turns, [
      turnAwayUnless(less(ITERATION, turns)),
      set(ITERATION, plus(ITERATION, 1)),
      ...choose,
      when(
        and(and(atMost(0, FOUND), atMost(0, product(HEADING, slope))), less(0, product(slope, slope))),
        [],
        [leaveLoop],
      ),
      set(HEADING, slope),
      put(v, 0, minus(load(v, 0), quotient(BEST, slope))),
    ]),
  ];
}

/** The solver wants a row of order one. */
function normalising(normal: Store): Statement[] {
  const entries = range(normal.length).map((i) => load(normal, i));
  return [
    set(SUM, 0),
    ...entries.map((entry) => when(less(entry, 0), [set(SUM, minus(SUM, entry))], [set(SUM, plus(SUM, entry))])),
    when(less(0, SUM), [
      set(BEST, quotient(BEST, SUM)),
      ...entries.map((entry, i) => put(normal, i, quotient(entry, SUM))),
    ]),
  ];
}

/** The program has no table of rows, so each that is chosen is copied into its slot. */
function keptRows(choose: readonly Statement[], normal: Store, { vectors, turns }: Solver): ActiveSet {
  const { length } = normal;
  const stride = vectors.padded(length);
  const store = buffer("activeRows", (length + 1) * stride);
  const at = (slot: Expression): Expression => plus(product(slot, stride), I);
  const keep = range(stride).map((i) => put(store, plus(product(COUNT, stride), i), i < length ? load(normal, i) : 0));
  return {
    choose: [...choose, ...keep],
    inSlot: (slot) => ({ select: [set(ROW, product(slot, stride))], row: { store, start: ROW }, length: stride }),
    swap: (first, second) =>
      forEach(I, [0, length], turns * length ** 2, [
        set(SUM, load(store, at(first))),
        put(store, at(first), load(store, at(second))),
        put(store, at(second), SUM),
      ]),
  };
}

/** It returns the iterations taken, which are none in the inner polytope. */
export function describeInterpolation(law: InterpolatedLaw, problem: ResolvedMpc, setting: Setting): Evaluator {
  const { scheme, rate } = law;
  const { parameters, inputs, numbers, domainCheck } = setting;
  const routine = new Routine(setting, buffersOf(setting.parameters, setting.inputs, Number(law.scheme === "memory")));
  const { state, x, u } = routine;
  const { next, moveLimits } = gaugedPlantOf(problem, law);
  const slack = numbers.precision === "f64" ? SOLVER_SLACK.f64 : SOLVER_SLACK.f32;
  const [outer, inner] = [new Gauge("outer", law.outer), new Gauge("inner", law.inner)];
  const limit = moveLimits.length > 0 ? new Gauge("limit", moveLimits) : undefined;
  const isBisected = scheme === "weight" || scheme === "memory";
  const isMixed = scheme !== "outer";
  const tries = isBisected ? HALVINGS + 1 : 1;
  const turns = tries * inputs * (law.outer.length + (isMixed ? law.inner.length : 0) + moveLimits.length + 1);
  const solver = new Solver(inputs, turns, numbers);
  const { v } = solver;
  const [normal, kept] = ["normal", "kept"].map((name) => buffer(name, inputs));
  const move = [...state, ...range(inputs).map((i) => load(v, i))];
  const point = state.map((_, j) => local(`t${j}`, "real"));
  const mixed = (first: Expression | number, second: Expression | number): Expression | number =>
    isMixed ? plus(product(minus(1, SHARE), first), product(SHARE, second)) : first;

  const pushes = range(inputs).map((i) => next.map((row) => row[parameters + i]));
  const onGauges = [
    ...point.map((t, j) => set(t, linear(next[j], move))),
    ...(isMixed ? [outer, inner] : [outer]).flatMap((gauge) => gauge.measure(point, turns)),
    set(BEST, minus(mixed(outer.value, inner.value), LEVEL)),
    ...pushes.map((push, i) => put(normal, i, mixed(outer.along(push), inner.along(push)))),
    when(atMost(BEST, product(slack, LEVEL)), [set(FOUND, -1)]),
  ];
  const onLimit = (own: Gauge): Statement[] => [
    set(BEST, minus(own.value, 1)),
    ...range(inputs).map((i) => put(normal, i, own.along([1], parameters + i))),
  ];
  const choose = [
    set(FOUND, 0),
    ...(limit
      ? [...limit.measure(move, turns), when(less(1 + slack, limit.value), onLimit(limit), onGauges)]
      : onGauges),
  ];
  const solve =
    inputs === 1
      ? solveOnLine(v, normal, choose, turns)
      : solver.solve(keptRows([...choose, ...normalising(normal)], normal, solver), tries);

  const write = range(inputs).map((i) => put(u, i, linear([...law.K[i], ...law.T[i]], move)));
  const isSolved = and(less(FOUND, 0), atMost(sum(move.map((entry) => product(entry, entry))), numbers.huge));
  const remember = (weight: Expression | number): Statement[] => (scheme === "memory" ? [put(u, inputs, weight)] : []);
  const once = [...solve, turnAwayUnless(isSolved), ...write];
  const bisection = [
    set(HIGH, 1),
    ...forEach(TRY, [0, tries], tries, [
      ...solve,
      when(
        isSolved,
        [set(LOW, SHARE), ...range(inputs).map((i) => put(kept, i, load(v, i)))],
        [turnAwayUnless(TRY), set(HIGH, SHARE)],
      ),
      set(SHARE, product(0.5, plus(LOW, HIGH))),
    ]),
    ...range(inputs).map((i) => put(v, i, load(kept, i))),
    ...write,
    ...remember(minus(1, LOW)),
  ];
  const onEdge = [
    set(SHARE, 0),
    when(less(outer.value, 1), [set(SHARE, quotient(minus(1, outer.value), minus(inner.value, outer.value)))]),
    set(LEVEL, rate),
  ];
  const last = load(x, parameters);
  const recalled = [
    set(SHARE, 0),
    when(and(atMost(0, last), less(last, 1)), [set(SHARE, minus(1, last))]),
    set(LEVEL, mixed(outer.value, inner.value)),
    when(less(1, LEVEL), [set(LEVEL, 1)]),
    set(LEVEL, product(rate, LEVEL)),
    set(SHARE, 0),
  ];
  const start = { cost: onEdge, weight: onEdge, memory: recalled, outer: [set(LEVEL, product(rate, outer.value))] };
  // A gauge is a distance from the origin, as a share of the facet's, and the tolerance is one in the frame.
  const steepest = largest(
    law.outer.map((row) => Math.hypot(...row.map((entry, j) => entry * numbers.scale.frame.halfWidth[j]))),
  );
  const steps = [
    ...remember(1),
    ...routine.rangeCheck(),
    ...[outer, inner].flatMap((gauge) => gauge.measure(state, 1)),
    ...(domainCheck ? [turnAwayUnless(atMost(outer.value, 1 + steepest * numbers.slack(2)))] : []),
    set(ITERATION, 0),
    when(
      atMost(inner.value, 1),
      [...law.K.map((row, i) => put(u, i, linear(row, state))), ...remember(0)],
      [...start[scheme], ...(isBisected ? bisection : once)],
    ),
  ];
  return routine.around(steps, ITERATION);
}
