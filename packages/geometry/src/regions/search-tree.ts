import { ABOVE, BELOW, type Cell, type CodedRegions, RegionSplitter, type Table, wholeCell } from "@polylaw/kernels";
import { type JobOptions, seededRandom, Watch } from "@polylaw/numerics";
import { heightAbove } from "./shared-planes.js";

/** A binary tree of planes. Each leaf lists every region that meets its cell. */
export type SearchNode =
  { readonly plane: number; readonly below: SearchNode; readonly above: SearchNode } | { readonly regions: Int32Array };

/** By default, a cell with no more regions than this is not split. */
const LEAF_SIZE = 3;
/** Planes are drawn at random, ranked by how evenly they part the witnesses, and the best are tried on a sample. */
const DRAWN_PLANES = 32;
const TRIED_PLANES = RegionSplitter.MAX_CANDIDATES;
const SAMPLE_SIZE = 48;
const ATTEMPTS = 3;

/** The effort is bounded in region tests, and the size in the entries of all leaves. */
const maxTests = (regions: number): number => 1_000_000 + 100 * regions;
const maxEntries = (regions: number): number => 1000 + 32 * regions;

interface Growing {
  /** It is let go once it has been split. */
  cell?: Cell;
  split?: { readonly plane: number; readonly below: Growing; readonly above: Growing };
}

class PlaneChooser {
  tests = 0;
  private readonly random = seededRandom(3);
  private readonly regions: CodedRegions;
  private readonly splitter: RegionSplitter;

  constructor(regions: CodedRegions, splitter: RegionSplitter) {
    this.regions = regions;
    this.splitter = splitter;
  }

  /** The plane that seems to leave the smallest halves, or -1 if none parts the cell. */
  choose(cell: Cell): number {
    const sample = this.sample(cell);
    const count = sample.regions.length;
    const planes = this.draw(cell)
      .map((plane) => ({ plane, imbalance: this.imbalance(sample.witnesses, plane) }))
      .sort((a, b) => a.imbalance - b.imbalance)
      .slice(0, TRIED_PLANES)
      .map(({ plane }) => plane);
    const sides = this.splitter.sides(sample, planes);
    this.tests += sides.length;
    let [best, least] = [-1, Infinity];
    planes.forEach((plane, k) => {
      let [below, above] = [0, 0];
      for (let i = k * count; i < (k + 1) * count; i++) {
        if (sides[i] & BELOW) below++;
        if (sides[i] & ABOVE) above++;
      }
      const score = below * below + above * above;
      if (Math.max(below, above) < count && score < least) [best, least] = [plane, score];
    });
    return best;
  }

  private sample(cell: Cell): Cell {
    const count = cell.regions.length;
    if (count <= SAMPLE_SIZE) return cell;
    const { columns } = cell.witnesses;
    const regions = new Int32Array(SAMPLE_SIZE);
    const spared = new Int32Array(SAMPLE_SIZE);
    const data = new Float64Array(SAMPLE_SIZE * columns);
    for (let k = 0; k < SAMPLE_SIZE; k++) {
      const i = Math.floor(((k + this.random()) * count) / SAMPLE_SIZE);
      regions[k] = cell.regions[i];
      spared[k] = cell.spared[i];
      for (let j = 0; j < columns; j++) data[k * columns + j] = cell.witnesses.data[i * columns + j];
    }
    return { codes: cell.codes, regions, spared, witnesses: { rows: SAMPLE_SIZE, columns, data } };
  }

  private draw({ regions }: Cell): number[] {
    const { codes, starts } = this.regions;
    const planes = new Set<number>();
    for (let k = 0; k < DRAWN_PLANES; k++) {
      const region = regions[Math.floor(this.random() * regions.length)];
      planes.add(codes[starts[region] + Math.floor(this.random() * (starts[region + 1] - starts[region]))] >> 1);
    }
    return [...planes];
  }

  private imbalance(witnesses: Table, plane: number): number {
    const planes = this.regions.planes.data;
    let balance = 0;
    for (let i = 0; i < witnesses.rows; i++) balance += heightAbove(planes, plane, witnesses, i) > 0 ? 1 : -1;
    return Math.abs(balance);
  }
}

function finished({ cell, split }: Growing): SearchNode {
  return split
    ? { plane: split.plane, below: finished(split.below), above: finished(split.above) }
    : { regions: (cell as Cell).regions };
}

/** Splits the fullest leaf again and again, until all are short or the effort is spent. `centres` has a point in each region. */
export async function buildSearchTree(
  regions: CodedRegions,
  centres: Table,
  options?: JobOptions,
  leafSize = LEAF_SIZE,
): Promise<SearchNode> {
  const watch = Watch.over(options);
  const count = centres.rows;
  const splitter = new RegionSplitter(regions);
  const chooser = new PlaneChooser(regions, splitter);
  const root: Growing = { cell: wholeCell(centres) };
  const leavesBySize = new Map<number, Growing[]>([[count, [root]]]);
  let entries = count;

  const trySplit = (node: Growing, cell: Cell): boolean => {
    const size = cell.regions.length;
    const plane = chooser.choose(cell);
    if (plane < 0) return false;
    const [below, above] = splitter.split(cell, plane).map((half) => ({ cell: half }));
    chooser.tests += size;
    // The sample was parted, so each half is smaller than the whole.
    node.split = { plane, below, above };
    node.cell = undefined;
    entries += below.cell.regions.length + above.cell.regions.length - size;
    for (const half of [below, above]) {
      const { length } = half.cell.regions;
      const peers = leavesBySize.get(length);
      if (peers) peers.push(half);
      else leavesBySize.set(length, [half]);
    }
    return true;
  };

  for (let size = count; size > leafSize; size--) {
    for (const node of leavesBySize.get(size) ?? []) {
      if (chooser.tests > maxTests(count) || entries > maxEntries(count)) return finished(root);
      const cell = node.cell as Cell;
      for (let attempt = 0; attempt < ATTEMPTS && cell.codes.length < RegionSplitter.MAX_DEPTH; attempt++)
        if (trySplit(node, cell)) break;
      await watch.pause({ stage: "search tree", done: chooser.tests, total: maxTests(count) });
    }
    leavesBySize.delete(size);
  }
  return finished(root);
}
