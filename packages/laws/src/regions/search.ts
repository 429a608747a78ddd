// The statements that find a state's region: down a search tree, and along its leaf's lists of rows.
import { type Costs, type MinimaxNode, productsOf } from "@polylaw/geometry/internal";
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
  repeatWhile,
  set,
  shiftRight,
  table,
  when,
} from "../evaluator/build.js";
import { worstOperations } from "../evaluator/contents.js";
import type { Expression, Statement, Store } from "../evaluator/description.js";
import { BEST, CODE, CURSOR, FOUND, HEIGHT, ROW, type Routine, WORST } from "../evaluator/parts.js";
import { type FlatTree, flattenTree } from "./flat-tree.js";
import type { TablePlanes } from "./planes.js";

const PLACE = local("place", "index");
const ENTRY = local("entry", "index");
/** ALONG is the state's product with the normal that starts at NORMAL. */
const NORMAL = local("normal", "index");
const ALONG = local("along", "real");

/** How often an evaluation does each thing. */
type Turns = Record<keyof Costs, number>;
const NO_TURNS: Turns = { products: 0, branches: 0, rows: 0, entries: 0 };
const COUNTED = Object.keys(NO_TURNS) as (keyof Turns)[];

/** What to do with a region whose score, the largest of its rows, is within BEST. */
export type Take = (region: Expression, score: Expression) => Statement[];

/** The first region that holds the state, or else the one whose rows it violates least. */
export const takeNearest: Take = (region, score) => [
  set(BEST, score),
  set(FOUND, region),
  when(atMost(BEST, 0), [leaveLoop]),
];

export class TreeSearch {
  private readonly flat: FlatTree;
  private readonly tables: Record<"normals" | "bounds" | "normalOf" | "branches" | "leaves" | "codes", Store>;

  constructor(
    private readonly root: MinimaxNode,
    private readonly planes: TablePlanes,
    private readonly isOuter: (plane: number) => boolean,
    private readonly routine: Routine,
  ) {
    this.flat = flattenTree(root, isOuter);
    const { planes: used, branches, leaves, codes } = this.flat;
    const normals = [...new Set(used.map((k) => planes.normalOf[k]))];
    const numberOf = new Map(normals.map((normal, k) => [normal, k]));
    const stored = (plane: number): number[] => routine.numbers.plane(planes.rows[plane]);
    this.tables = {
      normals: table(
        "normals",
        "real",
        normals.flatMap((k) => stored(k).slice(0, -1)),
      ),
      bounds: table(
        "bounds",
        "real",
        used.map((k) => 0 - stored(k)[routine.state.length]),
      ),
      normalOf: table(
        "normalOf",
        "index",
        used.map((k) => numberOf.get(planes.normalOf[k]) as number),
      ),
      branches: table("branches", "index", branches),
      leaves: table("leaves", "index", leaves),
      codes: table("codes", "index", codes),
    };
  }

  /** They leave a region in FOUND, or return -1 if no score is within the limit. `isInner` passes over the outer planes. */
  steps(limit: number, take: Take, isInner = false): Statement[] {
    const stepsFor = (turns: Turns): Statement[] => this.statements(limit, take, isInner, turns);
    const operationsOf = (turns: Turns): number => worstOperations({ body: stepsFor(turns) });
    const costs = COUNTED.map((key) => operationsOf({ ...NO_TURNS, [key]: 1 }) - operationsOf(NO_TURNS));
    const costOf = (turns: Turns): number => COUNTED.reduce((sum, key, k) => sum + costs[k] * turns[key], 0);
    const dearest = (node: MinimaxNode, last: number): Turns => {
      if ("lists" in node) {
        const turns = { ...NO_TURNS, entries: node.lists.length };
        for (const { codes } of node.lists) {
          const tested = isInner ? codes.filter((code) => !this.isOuter(code >> 1)) : codes;
          turns.rows += tested.length;
          turns.products += productsOf(tested, this.planes);
        }
        return turns;
      }
      const normal = this.planes.normalOf[node.plane];
      const [below, above] = [dearest(node.below, normal), dearest(node.above, normal)];
      const turns = costOf(below) > costOf(above) ? below : above;
      turns.branches++;
      if (normal !== last) turns.products++;
      return turns;
    };
    return stepsFor(dearest(this.root, -1));
  }

  /** Leaves the state's product with a plane's normal in ALONG. */
  private productWith(plane: Expression, turns: number): Statement[] {
    const { normals, normalOf } = this.tables;
    const { state } = this.routine;
    const along = set(ALONG, this.routine.linearAt(normals));
    if (!this.planes.isShared) return [set(ROW, product(plane, state.length)), along];
    return [
      set(ROW, product(load(normalOf, plane), state.length)),
      { kind: "if", condition: minus(ROW, NORMAL), yes: [set(NORMAL, ROW), along], no: [], turns },
    ];
  }

  private statements(limit: number, take: Take, isInner: boolean, turns: Turns): Statement[] {
    const { bounds, branches, leaves, codes } = this.tables;
    const { planes, root } = this.flat;
    // A product costs the same in both loops, so all are counted in the second.
    const descend = [
      repeatWhile(less(PLACE, branches.length), turns.branches, [
        set(CODE, load(branches, PLACE)),
        ...this.productWith(CODE, 0),
        set(PLACE, load(branches, plus(plus(PLACE, 1), less(load(bounds, CODE), ALONG)))),
      ]),
      set(PLACE, minus(PLACE, branches.length)),
    ];
    const measure = [
      ...this.productWith(shiftRight(CODE, 1), turns.products),
      set(HEIGHT, minus(ALONG, load(bounds, shiftRight(CODE, 1)))),
      when(and(CODE, 1), [set(HEIGHT, negate(HEIGHT))]),
      when(less(WORST, HEIGHT), [set(WORST, HEIGHT), when(less(BEST, WORST), [leaveLoop])]),
    ];
    const [firstRegion, inner] = [2 * planes.length, planes.filter((plane) => !this.isOuter(plane)).length];
    const scan = [
      set(ENTRY, load(leaves, PLACE)),
      set(CURSOR, shiftRight(ENTRY, 1)),
      set(WORST, 0),
      repeatWhile(1, turns.rows, [
        set(CODE, load(codes, CURSOR)),
        when(atMost(firstRegion, CODE), [leaveLoop]),
        ...(isInner && inner < planes.length ? [when(less(CODE, 2 * inner), measure)] : measure),
        set(CURSOR, plus(CURSOR, 1)),
      ]),
      when(atMost(firstRegion, CODE), take(minus(CODE, firstRegion), WORST)),
      when(and(ENTRY, 1), [leaveLoop]),
      set(PLACE, plus(PLACE, 1)),
    ];
    return [
      ...(this.planes.isShared ? [set(NORMAL, -1)] : []),
      set(PLACE, root),
      ...(branches.length > 0 ? descend : []),
      set(FOUND, -1),
      set(BEST, limit),
      repeatWhile(1, turns.entries, scan),
      when(less(FOUND, 0), [finish(-1)]),
    ];
  }
}
