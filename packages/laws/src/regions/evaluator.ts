// The evaluator of a region law: down a search tree, along its leaf's short list, and through one gain.
import { type Partition, packRegions, type Quadratic, sharePlanes } from "@polylaw/geometry";
import { buildMinimaxTree, type MinimaxNode, outerSides } from "@polylaw/geometry/internal";
import { type JobOptions, range } from "@polylaw/numerics";
import { atMost, forEach, less, load, local, plus, product, put, set, table, when } from "../evaluator/build.js";
import type { Evaluator, Expression, Statement, Store } from "../evaluator/description.js";
import { decoded, FOUND, HEIGHT, ROW, Routine, type SetTree, type Setting } from "../evaluator/parts.js";
import type { GainRegion } from "../gain.js";
import { capped } from "./capped.js";
import { tablePlanesOf } from "./planes.js";
import { type Take, TreeSearch, takeNearest } from "./search.js";
import { packCosts, shareGains } from "./tables.js";

const INPUT = local("input", "index");
const LEAST = local("least", "real");
/** A module's code, roughly. */
const CODE_BYTES = { fixed: 350, descent: 60, term: 12 };
/** How much bytes count against operations. A coarse precision is chosen to save them. */
const BYTES_POWER = { f64: 1.25, coarse: 2 };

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
  const outer = outerSides(all, centres);
  const planes = tablePlanesOf(all, outer, isOpen, numbers);
  const codesOf = (region: number): number[] =>
    Array.from(all.codes.subarray(all.starts[region], all.starts[region + 1]));
  const tested = regions.map((_, k) => codesOf(k).filter((code) => !planes.isLeftOut[code >> 1]));
  const shared = shareGains(law.regions, frame, partition.innerPoints());
  const gains = table(
    "gains",
    "real",
    shared.rows.flatMap(({ row, input }) => numbers.stored(row, numbers.inputUnits[input])),
  );
  const gainRows = table("gainRows", "index", shared.rowOf);
  const costs = table("costs", "real", law.costs ? packCosts(law.costs, numbers) : []);
  const isDouble = numbers.precision === "f64";
  const root = await buildMinimaxTree(
    {
      regions: all,
      centres,
      tested,
      planes,
      outer,
      margin: planes.margin,
      overlap: !!law.costs,
      costs: { products: 2 * parameters - 1, branches: 1, rows: 3, entries: law.costs ? width * (width + 1) : 1 },
      bytesPower: isDouble ? BYTES_POWER.f64 : BYTES_POWER.coarse,
      descentBytes: CODE_BYTES.descent + CODE_BYTES.term * parameters,
      rest: {
        bytes:
          CODE_BYTES.fixed +
          5 * CODE_BYTES.term * parameters +
          planes.bytes +
          (isDouble ? 8 : 4) * (gains.length + costs.length) +
          gainRows.length,
        operations: 2 * (parameters + inputs * width),
      },
    },
    options,
  );
  const treeOf = (node: MinimaxNode): SetTree =>
    "plane" in node
      ? { plane: planes.rows[node.plane], below: treeOf(node.below), above: treeOf(node.above) }
      : node.lists.map(({ region }) => region);
  if (!isOpen)
    setting.onTable?.({
      sets: regions.map((_, k) => decoded(planes.rows, codesOf(k))),
      floors: regions.map(() => 0),
      limit: numbers.slack(1),
      tree: treeOf(root),
      owners: regions.map((_, k) => range(inputs).map((i) => shared.rows[shared.rowOf[k * inputs + i]].region)),
    });

  const routine = new Routine(setting);
  const search = new TreeSearch(root, planes, (plane) => outer.has(plane), routine);
  const takeCheapest: Take = (region) => [
    set(ROW, product(region, (width * (width + 1)) / 2)),
    set(HEIGHT, packedCostAt(costs, routine.state)),
    when(less(FOUND, 0), [set(LEAST, HEIGHT)]),
    when(atMost(HEIGHT, LEAST), [set(LEAST, HEIGHT), set(FOUND, region)]),
  ];
  const applyRow = (input: Expression | number, entry: Expression): Statement[] => [
    set(ROW, product(load(gainRows, entry), width)),
    put(routine.u, input, routine.affineAt(gains)),
  ];
  const apply =
    inputs === 1
      ? applyRow(0, FOUND)
      : forEach(INPUT, [0, inputs], inputs, applyRow(INPUT, plus(product(FOUND, inputs), INPUT)));
  const limit = isOpen ? numbers.huge : numbers.distance(numbers.slack(1));
  const steps = [...search.steps(limit, law.costs ? takeCheapest : takeNearest), ...apply];
  // Without the domain's own facets, the regions at its edge reach out past it.
  const extension = [...search.steps(numbers.huge, takeNearest, true), ...apply];
  return routine.around([...routine.rangeCheck(!isOpen), ...steps], FOUND, { extension });
}
