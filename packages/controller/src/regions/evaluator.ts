// The evaluator of a region law: down a search tree, along its leaf's short list, and through one gain.
import { buildSearchTree, sharePlanes } from "@polylaw/geometry";
import { type JobOptions, range } from "@polylaw/numerics";
import type { Controller } from "../controller.js";
import {
  and,
  atMost,
  buffer,
  finish,
  leaveLoop,
  less,
  load,
  local,
  minus,
  negate,
  plus,
  product,
  put,
  repeatWhile,
  set,
  shiftRight,
  table,
  when,
} from "../evaluator/build.js";
import type { Evaluator, Expression, Statement, Store } from "../evaluator/description.js";
import { prepare } from "./prepared.js";
import { flattenTree, packCost, shareGains } from "./tables.js";

const PLACE = local("place", "index");
const ENTRY = local("entry", "index");
const CURSOR = local("cursor", "index");
const END = local("end", "index");
const CODE = local("code", "index");
const ROW = local("row", "index");
const FOUND = local("found", "index");
const INPUT = local("input", "index");
const HEIGHT = local("height", "real");
const WORST = local("worst", "real");
const BEST = local("best", "real");
const LEAST = local("least", "real");

/** The product of a point with the row of a table that starts at ROW. */
function rowTimes(rows: Store, point: readonly Expression[]): Expression {
  return point.map((entry, j) => product(load(rows, plus(ROW, j)), entry)).reduce((sum, term) => plus(sum, term));
}

/** The cost that starts at ROW, as `packCost` lays it out. */
function packedCostAt(costs: Store, state: readonly Expression[]): Expression {
  let entry = 0;
  const next = (): Expression => load(costs, plus(ROW, entry++));
  return state.reduce(
    (cost, x, i) =>
      plus(
        cost,
        product(
          x,
          state.slice(i).reduce((sum, other) => plus(sum, product(next(), other)), next()),
        ),
      ),
    next(),
  );
}

export async function describeEvaluator(controller: Controller, options: JobOptions = {}): Promise<Evaluator> {
  const { parameters, inputs, partition, limits, law } = prepare(controller);
  const { frame, tolerance } = partition;
  const width = parameters + 1;
  const coded = sharePlanes(partition.packed);
  const tree = flattenTree(await buildSearchTree(coded, partition.centres, options));
  const shared = shareGains(law.regions, frame, partition.innerPoints());

  const [x, u] = [buffer("x", parameters), buffer("u", inputs)];
  const planes = table("planes", "real", coded.planes.data);
  const gains = table("gains", "real", shared.rows);
  const branches = table("branches", "index", tree.branches);
  const leaves = table("leaves", "index", tree.leaves);
  const starts = table("starts", "index", coded.starts);
  const codes = table("codes", "index", coded.codes);
  const gainRows = table("gainRows", "index", shared.rowOf);
  const state = range(parameters).map((j) => load(x, j));
  const point = range(parameters).map((j) => local(`t${j}`, "real"));

  const heightAbove = (plane: Expression): Statement[] => [
    set(ROW, product(plane, width)),
    set(HEIGHT, minus(rowTimes(planes, point), load(planes, plus(ROW, parameters)))),
  ];
  // The test of the box also turns away NaN and the infinities.
  const scale = point.flatMap((t, j) => [
    set(t, product(minus(state[j], frame.centre[j]), 1 / frame.halfWidth[j])),
    when(atMost(product(t, t), (1 + tolerance) ** 2), [], [finish(-1)]),
  ]);
  const descend = [
    set(PLACE, 0),
    repeatWhile(less(PLACE, branches.length), [
      ...heightAbove(load(branches, PLACE)),
      set(PLACE, load(branches, plus(plus(PLACE, 1), less(0, HEIGHT)))),
    ]),
    set(PLACE, minus(PLACE, branches.length)),
  ];
  const candidates = law.kind === "candidates";
  const costs = table("costs", "real", candidates ? law.regions.flatMap(({ value }) => packCost(value)) : []);
  // The first region that holds the point, or else the one that it breaks least, within the tolerance.
  const takeNearest = [set(BEST, WORST), set(FOUND, shiftRight(ENTRY, 1)), when(atMost(BEST, 0), [leaveLoop])];
  const takeCheapest = [
    set(ROW, product(shiftRight(ENTRY, 1), (width * (width + 1)) / 2)),
    set(HEIGHT, packedCostAt(costs, state)),
    when(less(FOUND, 0), [set(LEAST, HEIGHT)]),
    when(atMost(HEIGHT, LEAST), [set(LEAST, HEIGHT), set(FOUND, shiftRight(ENTRY, 1))]),
  ];
  const search = [
    set(FOUND, -1),
    set(BEST, tolerance),
    repeatWhile(1, [
      set(ENTRY, load(leaves, PLACE)),
      set(CURSOR, load(starts, shiftRight(ENTRY, 1))),
      set(END, load(starts, plus(shiftRight(ENTRY, 1), 1))),
      set(WORST, 0),
      repeatWhile(and(less(CURSOR, END), atMost(WORST, BEST)), [
        set(CODE, load(codes, CURSOR)),
        ...heightAbove(shiftRight(CODE, 1)),
        when(and(CODE, 1), [set(HEIGHT, negate(HEIGHT))]),
        when(less(WORST, HEIGHT), [set(WORST, HEIGHT)]),
        set(CURSOR, plus(CURSOR, 1)),
      ]),
      when(atMost(WORST, BEST), candidates ? takeCheapest : takeNearest),
      when(and(ENTRY, 1), [leaveLoop]),
      set(PLACE, plus(PLACE, 1)),
    ]),
    when(less(FOUND, 0), [finish(-1)]),
  ];
  const apply = [
    set(INPUT, 0),
    repeatWhile(less(INPUT, inputs), [
      set(ROW, product(load(gainRows, plus(product(FOUND, inputs), INPUT)), width)),
      put(u, INPUT, plus(rowTimes(gains, state), load(gains, plus(ROW, parameters)))),
      set(INPUT, plus(INPUT, 1)),
    ]),
  ];
  const clamp = range(inputs).flatMap((i) => [
    ...(limits.min[i] > -Infinity ? [when(less(load(u, i), limits.min[i]), [put(u, i, limits.min[i])])] : []),
    ...(limits.max[i] < Infinity ? [when(less(limits.max[i], load(u, i)), [put(u, i, limits.max[i])])] : []),
  ]);
  const fallback = limits.fallback.map((value, i) => put(u, i, value));
  return {
    x,
    u,
    tables: [planes, gains, branches, leaves, starts, codes, gainRows, costs],
    locals: [PLACE, ENTRY, CURSOR, END, CODE, ROW, FOUND, INPUT, HEIGHT, WORST, BEST, LEAST, ...point],
    body: [...fallback, ...scale, ...descend, ...search, ...apply, ...clamp, finish(FOUND)],
  };
}
