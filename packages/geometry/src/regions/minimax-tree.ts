// A search tree for an evaluator's worst case: the leaf with the most operations is split, again and again.
import { ABOVE, BELOW, type Cell, type CodedRegions, RegionSplitter, type Table, wholeCell } from "@polylaw/kernels";
import { type JobOptions, seededRandom, Watch } from "@polylaw/numerics";
import { partOf, sampleOf } from "./plane-chooser.js";
import { type Costs, type HeldPlanes, type RowList, RowLists, type SpareLeaf, shareLists } from "./row-lists.js";
import { maxEntries, maxTests } from "./search-tree.js";
import { heightAbove } from "./shared-planes.js";
import { SPLIT_OFFSETS, WideSplitter } from "./wide-splitter.js";

/** Each leaf lists every region that meets its cell, with the rows that the path there has not decided. */
export type MinimaxNode =
  | { readonly plane: number; readonly below: MinimaxNode; readonly above: MinimaxNode }
  | { readonly lists: readonly RowList[] };

export interface MinimaxTask {
  readonly regions: CodedRegions;
  /** A point in each region. */
  readonly centres: Table;
  /** For each region, the codes of the rows that the evaluator tests. */
  readonly tested: readonly (readonly number[])[];
  /** The regions' planes; and then, if cells may be split beside them, all again at each further one of `SPLIT_OFFSETS`. */
  readonly planes: HeldPlanes;
  /** The planes that have all regions on one side. */
  readonly outer: ReadonlyMap<number, unknown>;
  /** How far past a plane rounding can take a point. */
  readonly margin: number;
  /** Regions that overlap keep their order in a leaf. */
  readonly overlap: boolean;
  readonly costs: Costs;
  /** The tree is kept at the least product of the operations and this power of the bytes. */
  readonly bytesPower: number;
  /** The code that only a tree with a branch needs. */
  readonly descentBytes: number;
  /** What the evaluator takes besides its tree and its lists. */
  readonly rest: { readonly bytes: number; readonly operations: number };
}

/** The commonest facets are ranked by how evenly they part the witnesses, and the best are tried on a sample. */
const RANKED_PLANES = 32;
const TRIED_PLANES = RegionSplitter.MAX_CANDIDATES;
/** A facet cuts none of its own regions, so their cost counts this many times against its imbalance. */
const FACET_WEIGHT = 2;
const INDEX_BYTES = 2;
/** About this share of the lists' entries is left after `shareLists`. */
const STORED_SHARE = 0.5;
/** The search ends once its product is this many times the least so far. */
const MOST_RISE = 1.2;

interface Growing {
  readonly lists: readonly RowList[];
  /** The operations of the path here, and the normal of its last plane. */
  readonly path: number;
  readonly normal: number;
  /** With those of its lists. */
  readonly cost: number;
  /** It is let go once it has been split. */
  cell?: Cell;
  split?: { readonly turn: number; readonly plane: number; readonly below: Growing; readonly above: Growing };
}

const costOf = (lists: readonly RowList[]): number => lists.reduce((sum, { cost }) => sum + cost, 0);

/** The leaves, as a binary heap with the dearest first, and the size of their tables. */
class Leaves {
  entries = 0;
  /** The entries of all the distinct lists of rows. */
  codes = 0;
  private readonly heap: Growing[] = [];
  private readonly uses = new Map<RowList, number>();

  get dearest(): Growing {
    return this.heap[0];
  }

  add(leaf: Growing): void {
    const { heap } = this;
    let k = heap.length;
    for (; k > 0 && heap[(k - 1) >> 1].cost < leaf.cost; k = (k - 1) >> 1) heap[k] = heap[(k - 1) >> 1];
    heap[k] = leaf;
    this.count(leaf, 1);
  }

  replaceDearest(leaf: Growing): void {
    const { heap } = this;
    this.count(heap[0], -1);
    let k = 0;
    for (let child = 1; child < heap.length; child = 2 * k + 1) {
      if (child + 1 < heap.length && heap[child + 1].cost > heap[child].cost) child++;
      if (heap[child].cost <= leaf.cost) break;
      heap[k] = heap[child];
      k = child;
    }
    heap[k] = leaf;
    this.count(leaf, 1);
  }

  private count({ lists }: Growing, change: 1 | -1): void {
    this.entries += change * lists.length;
    for (const list of lists) {
      const uses = this.uses.get(list) ?? 0;
      this.uses.set(list, uses + change);
      if (uses === 0 || uses + change === 0) this.codes += change * (list.codes.length + 1);
    }
  }
}

class Grower {
  /** The region tests so far. */
  tests = 0;
  private readonly random = seededRandom(3);
  private readonly splitter: WideSplitter;
  private readonly lists: RowLists;
  /** For each plane, the cost of the lists that have it, while planes are ranked. An outer one has NaN, and is not. */
  private readonly weights: Float64Array;

  constructor(private readonly task: MinimaxTask) {
    this.splitter = new WideSplitter(task.regions, task.margin);
    this.lists = new RowLists(task.planes, task.costs);
    this.weights = new Float64Array(task.regions.planes.rows);
    for (const plane of task.outer.keys()) this.weights[plane] = NaN;
  }

  root(): Growing {
    const lists = this.task.tested.map((codes, region) => this.lists.of(region, codes));
    return { lists, path: 0, normal: -1, cost: costOf(lists), cell: wholeCell(this.task.centres), split: undefined };
  }

  /** Nothing, if no plane is found that leaves both halves with less to test. */
  split(node: Growing, turn: number): Growing["split"] {
    const cell = node.cell as Cell;
    const plane = cell.codes.length < RegionSplitter.MAX_DEPTH ? this.choose(node, cell) : -1;
    if (plane < 0) return undefined;
    const count = this.task.regions.planes.rows;
    const [path, normal] = [node.path + this.stepCost(node, plane), this.task.planes.normalOf[plane]];
    const [below, above] = this.splitter
      .split(cell, plane % count, SPLIT_OFFSETS[Math.floor(plane / count)])
      .map((half, side): Growing => {
        const { regions } = half;
        const lists: RowList[] = [];
        for (const list of node.lists)
          if (list.region === regions[lists.length]) lists.push(this.lists.within(list, 2 * plane + side));
        return { lists, path, normal, cost: path + costOf(lists), cell: half, split: undefined };
      });
    this.tests += cell.regions.length;
    if (below.lists.length === 0 || above.lists.length === 0) return undefined;
    node.cell = undefined;
    node.split = { turn, plane, below, above };
    return node.split;
  }

  private stepCost({ normal }: Growing, plane: number): number {
    const { costs, planes } = this.task;
    return costs.branches + (planes.normalOf[plane] === normal ? 0 : costs.products);
  }

  private ranked(lists: readonly RowList[], witnesses: Table): number[] {
    const [{ weights }, { data }] = [this, this.task.regions.planes];
    const facets: number[] = [];
    for (const { codes, cost } of lists)
      for (const code of codes) {
        if (weights[code >> 1] === 0) facets.push(code >> 1);
        weights[code >> 1] += cost;
      }
    const commonest =
      facets.length > RANKED_PLANES
        ? facets.toSorted((a, b) => weights[b] - weights[a]).slice(0, RANKED_PLANES)
        : facets;
    const ranks = commonest.map((plane) => {
      let balance = 0;
      for (let i = 0; i < lists.length; i++)
        balance += heightAbove(data, plane, witnesses, i) > 0 ? lists[i].cost : -lists[i].cost;
      return { plane, rank: Math.abs(balance) - FACET_WEIGHT * weights[plane] };
    });
    for (const plane of facets) weights[plane] = 0;
    return ranks.sort((a, b) => a.rank - b.rank).map(({ plane }) => plane);
  }

  /** The plane whose halves have the least sum of squared costs, or -1. */
  private choose(node: Growing, cell: Cell): number {
    const places = sampleOf(node.lists.length, this.random);
    const [sample, lists] = [partOf(cell, places), places.map((i) => node.lists[i])];
    const [ranked, whole] = [this.ranked(lists, sample.witnesses), costOf(lists)];
    const [count, held] = [this.task.regions.planes.rows, this.task.planes.bounds.length];
    let [best, least] = [-1, Infinity];
    const consider = (plane: number, sides: Int32Array, start: number): void => {
      let [below, above] = [0, 0];
      for (let i = 0; i < lists.length; i++) {
        if (sides[start + i] & BELOW) below += this.lists.costWithin(lists[i], 2 * plane);
        if (sides[start + i] & ABOVE) above += this.lists.costWithin(lists[i], 2 * plane + 1);
      }
      const step = (this.stepCost(node, plane) * lists.length) / node.lists.length;
      const score = (below + step) ** 2 + (above + step) ** 2;
      if (Math.min(below, above) > 0 && Math.max(below, above) < whole && score < least) [best, least] = [plane, score];
    };
    for (let first = 0; first < ranked.length && best < 0; first += TRIED_PLANES) {
      const planes = ranked.slice(first, first + TRIED_PLANES);
      const copies = this.splitter.sides(sample, planes).slice(0, held / count);
      this.tests += copies[0].length;
      for (const [copy, sides] of copies.entries())
        for (const [k, plane] of planes.entries()) consider(copy * count + plane, sides, k * lists.length);
    }
    return best;
  }
}

/** The tree after some turns, when its dearest leaf had the cost `worst`. */
function finished(root: Growing, turns: number, worst: number, isSorted: boolean): MinimaxNode {
  const leaves: SpareLeaf[] = [];
  const nodeOf = ({ lists, cost, split }: Growing): MinimaxNode => {
    if (split && split.turn < turns)
      return { plane: split.plane, below: nodeOf(split.below), above: nodeOf(split.above) };
    // A region that is only in the margin has more rows left, so it comes later.
    leaves.push({ lists: isSorted ? lists.toSorted((a, b) => a.cost - b.cost) : [...lists], spare: worst - cost });
    return leaves[leaves.length - 1];
  };
  const tree = nodeOf(root);
  shareLists(leaves);
  return tree;
}

export async function buildMinimaxTree(task: MinimaxTask, options?: JobOptions): Promise<MinimaxNode> {
  const [watch, grower, leaves, { rest }] = [Watch.over(options), new Grower(task), new Leaves(), task];
  const [root, count] = [grower.root(), task.tested.length];
  const likelyTests = Math.min(maxTests(count), 500 * count);
  leaves.add(root);
  let kept = { turn: 0, product: Infinity, worst: root.cost };
  // A split beside a plane has a bound of its own, which takes as much again as its branch.
  for (let turn = 0, besides = 0; ; turn++) {
    const bytes =
      rest.bytes +
      (turn > 0 ? task.descentBytes : 0) +
      INDEX_BYTES * (3 * (turn + besides) + leaves.entries + STORED_SHARE * leaves.codes);
    const product = bytes ** task.bytesPower * (rest.operations + leaves.dearest.cost);
    if (product < kept.product) kept = { turn, product, worst: leaves.dearest.cost };
    const isSpent = grower.tests > maxTests(count) || leaves.entries > maxEntries(count);
    const split = isSpent || product > MOST_RISE * kept.product ? undefined : grower.split(leaves.dearest, turn);
    if (!split) return finished(root, kept.turn, kept.worst, task.margin > 0 && !task.overlap);
    if (split.plane >= task.regions.planes.rows) besides++;
    leaves.replaceDearest(split.below);
    leaves.add(split.above);
    await watch.pause({ stage: "search tree", done: grower.tests, total: Math.max(grower.tests, likelyTests) });
  }
}
