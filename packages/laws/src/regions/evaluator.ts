// The evaluator of a region law: down a search tree, along its leaf's short list, and through one gain.
import {
  buildSearchTree,
  type Partition,
  packRegions,
  type Quadratic,
  type SearchNode,
  sharePlanes,
  widenLeaves,
  withoutOuterPlanes,
} from "@polylaw/geometry";
import { outerSides } from "@polylaw/geometry/internal";
import { type JobOptions, range } from "@polylaw/numerics";
import {
  and,
  atMost,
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
import {
  BEST,
  decoded,
  FOUND,
  HEIGHT,
  planeInUnits,
  ROW,
  Routine,
  type SetTree,
  type Setting,
} from "../evaluator/parts.js";
import type { GainRegion } from "../gain.js";
import { capped } from "./capped.js";
import { flattenTree, heaviestPath, packCosts, shareGains } from "./tables.js";

const PLACE = local("place", "index");
const ENTRY = local("entry", "index");
const CURSOR = local("cursor", "index");
const END = local("end", "index");
const CODE = local("code", "index");
const INPUT = local("input", "index");
const WORST = local("worst", "real");
const LEAST = local("least", "real");

/** The share of the membership tolerance by which the domain's facets are moved out. */
export const OUTER_FACETS = 0.5;

export interface RegionTable {
  readonly regions: readonly GainRegion[];
  readonly partition: Partition;
  /** If the regions overlap, their costs. */
  readonly costs?: readonly Quadratic[];
}

/** The cost that starts at ROW, as `packCosts` lays it out. */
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

export async function describeRegions(law: RegionTable, setting: Setting, options: JobOptions): Promise<Evaluator> {
  const { partition } = law;
  const { parameters, inputs, domainCheck, numbers } = setting;
  const { frame, centres } = partition;
  const width = parameters + 1;
  const regions = capped(law.regions, numbers);
  const all = sharePlanes(regions === law.regions ? partition.packed : packRegions(regions, frame));
  // Of candidates that overlap, each must still be known to hold the state.
  const isOpen = !domainCheck && !law.costs;
  // A coarse precision can take the wrong side of a plane, so each leaf also lists the regions just outside its cell.
  const root =
    numbers.precision === "f64"
      ? await buildSearchTree(all, centres, options)
      : await widenLeaves(
          await buildSearchTree(all, centres, options, 3 * 2 ** (parameters - 1)),
          all,
          centres,
          numbers.slack(1, 2),
          options,
        );
  const { regions: coded, numberOf } = isOpen ? withoutOuterPlanes(all, centres) : { regions: all };
  const tree = flattenTree(root, numberOf);
  const shared = shareGains(law.regions, frame, partition.innerPoints());
  const rowsOf = (region: number): number => coded.starts[region + 1] - coded.starts[region];

  const routine = new Routine(setting);
  const { u, state } = routine;
  // The domain's own facets lie a little further out. So where rounding has put a state just past one, the regions'
  // other rows still decide between them, and a run along that facet cannot be pushed further out at each step.
  const outward = isOpen ? new Map<number, number>() : outerSides(coded, centres);
  const planeRows = range(coded.planes.rows).map((k) => {
    const row = planeInUnits(coded.planes, k, frame);
    const offset = (outward.get(k) ?? 0) * numbers.slack(0, OUTER_FACETS);
    return numbers.nearPlane(row.with(-1, row[parameters] - offset));
  });
  const planes = table(
    "planes",
    "real",
    planeRows.flatMap((row) => numbers.plane(row)),
  );
  const treeOf = (node: SearchNode): SetTree =>
    "plane" in node
      ? { plane: planeRows[node.plane], below: treeOf(node.below), above: treeOf(node.above) }
      : [...node.regions];
  if (!isOpen)
    setting.onTable?.({
      sets: regions.map((_, k) => decoded(planeRows, coded.codes.subarray(coded.starts[k], coded.starts[k + 1]))),
      floors: regions.map(() => 0),
      limit: numbers.slack(1),
      tree: treeOf(root),
      owners: regions.map((_, k) => range(inputs).map((i) => shared.rows[shared.rowOf[k * inputs + i]].region)),
    });
  const gains = table(
    "gains",
    "real",
    shared.rows.flatMap(({ row, input }) => numbers.stored(row, numbers.inputUnits[input])),
  );
  const branches = table("branches", "index", tree.branches);
  const leaves = table("leaves", "index", tree.leaves);
  const starts = table("starts", "index", coded.starts);
  const codes = table("codes", "index", coded.codes);
  const gainRows = table("gainRows", "index", shared.rowOf);

  const heightAbove = (plane: Expression): Statement[] => [
    set(ROW, product(plane, width)),
    set(HEIGHT, routine.affineAt(planes)),
  ];
  const descend = [
    set(PLACE, 0),
    repeatWhile(
      less(PLACE, branches.length),
      heaviestPath(root, 1, () => 0),
      [...heightAbove(load(branches, PLACE)), set(PLACE, load(branches, plus(plus(PLACE, 1), less(0, HEIGHT))))],
    ),
    set(PLACE, minus(PLACE, branches.length)),
  ];
  const costs = table("costs", "real", law.costs ? packCosts(law.costs, numbers) : []);
  // The first region that holds the point, or else the one that it breaks least, within the tolerance.
  const takeNearest = [set(BEST, WORST), set(FOUND, shiftRight(ENTRY, 1)), when(atMost(BEST, 0), [leaveLoop])];
  const takeCheapest = [
    set(ROW, product(shiftRight(ENTRY, 1), (width * (width + 1)) / 2)),
    set(HEIGHT, packedCostAt(costs, state)),
    when(less(FOUND, 0), [set(LEAST, HEIGHT)]),
    when(atMost(HEIGHT, LEAST), [set(LEAST, HEIGHT), set(FOUND, shiftRight(ENTRY, 1))]),
  ];
  const measureRow = [
    ...heightAbove(shiftRight(CODE, 1)),
    when(and(CODE, 1), [set(HEIGHT, negate(HEIGHT))]),
    when(less(WORST, HEIGHT), [set(WORST, HEIGHT)]),
  ];
  const search = (limit: number, measure: Statement[], take: Statement[]): Statement[] => [
    set(FOUND, -1),
    set(BEST, limit),
    repeatWhile(
      1,
      heaviestPath(root, 0, ({ length }) => length),
      [
        set(ENTRY, load(leaves, PLACE)),
        set(CURSOR, load(starts, shiftRight(ENTRY, 1))),
        set(END, load(starts, plus(shiftRight(ENTRY, 1), 1))),
        set(WORST, 0),
        repeatWhile(
          and(less(CURSOR, END), atMost(WORST, BEST)),
          heaviestPath(root, 0, (leaf) => leaf.reduce((rows, k) => rows + rowsOf(k), 0)),
          [set(CODE, load(codes, CURSOR)), ...measure, set(CURSOR, plus(CURSOR, 1))],
        ),
        when(atMost(WORST, BEST), take),
        when(and(ENTRY, 1), [leaveLoop]),
        set(PLACE, plus(PLACE, 1)),
      ],
    ),
    when(less(FOUND, 0), [finish(-1)]),
  ];
  const apply = [
    set(INPUT, 0),
    repeatWhile(less(INPUT, inputs), inputs, [
      set(ROW, product(load(gainRows, plus(product(FOUND, inputs), INPUT)), width)),
      put(u, INPUT, routine.affineAt(gains)),
      set(INPUT, plus(INPUT, 1)),
    ]),
  ];
  const limit = isOpen ? numbers.huge : numbers.distance(numbers.slack(1));
  const steps = [...descend, ...search(limit, measureRow, law.costs ? takeCheapest : takeNearest), ...apply];
  // Without the domain's own facets, the regions at its edge reach out past it.
  const isInner = table(
    "isInner",
    "index",
    planeRows.map((_, k) => Number(!outward.has(k))),
  );
  const measureInnerRow = isOpen ? measureRow : [when(load(isInner, shiftRight(CODE, 1)), measureRow)];
  const extension = [...descend, ...search(numbers.huge, measureInnerRow, takeNearest), ...apply];
  return routine.around([...routine.rangeCheck(!isOpen), ...steps], FOUND, { extension });
}
