// A search tree that grows where it is searched. A leaf is split once its scans have cost about as much as the split will,
// so a few points cost one scan each, and many cost a descent and a short scan.
import { type Cell, type PackedRegions, RegionSplitter, type Table, wholeCell } from "@polylaw/kernels";
import { range, TOLERANCE } from "@polylaw/numerics";
import { PlaneChooser } from "./plane-chooser.js";
import { heightAbove } from "./shared-planes.js";

/** A split costs about as much as this many scans of its leaf, in the kernel. */
const SCANS_PER_SPLIT = 400;
/** Choosing its plane costs as much as splitting this many more regions. */
const REGIONS_PER_CHOICE = 200;
/** A shorter list is scanned as quickly as it is reached. */
const LEAF_SIZE = 48;
/** All leaves together list no more than this many times the regions. */
const MOST_COPIES = 32;

interface Node {
  /** A leaf's. */
  cell?: Cell;
  scans: number;
  split?: { readonly plane: number; readonly below: Node; readonly above: Node };
}

/** Some points, and in increasing order every region that may hold one of them. */
export interface Visit {
  readonly points: readonly number[];
  readonly regions: Int32Array;
}

interface Grower {
  readonly planes: Float64Array;
  readonly splitter: RegionSplitter;
  readonly chooser: PlaneChooser;
}

/** Each row is a plane of its own, moved out by a margin. */
function growerOf({ halfSpaces, starts }: PackedRegions, margin: number): Grower {
  const planes = halfSpaces.data.slice();
  for (let bound = halfSpaces.columns - 1; bound < planes.length; bound += halfSpaces.columns) planes[bound] += margin;
  const codes = new Int32Array(halfSpaces.rows).map((_, row) => 2 * row);
  const regions = { planes: { ...halfSpaces, data: planes }, codes, starts };
  const splitter = new RegionSplitter(regions);
  return { planes, splitter, chooser: new PlaneChooser(regions, splitter) };
}

export class LazyTree {
  private readonly packed: PackedRegions;
  private readonly tolerance: number;
  private readonly root: Node;
  private readonly all: Int32Array;
  private entriesLeft: number;
  private grower: Grower | undefined;

  /** `centres` has a point in each region. A point within the tolerance of a region's rows counts as in it. */
  constructor(packed: PackedRegions, centres: Table, tolerance: number) {
    this.packed = packed;
    this.tolerance = tolerance;
    const cell = wholeCell(centres);
    this.root = { cell, scans: 0 };
    this.all = cell.regions;
    this.entriesLeft = (MOST_COPIES - 1) * centres.rows;
  }

  /** Sorts points into leaves. `scansPerPoint` is the cost of the caller's scan, against the kernel's. */
  visit(points: Table, scansPerPoint = 1): Visit[] {
    const visits: Visit[] = [];
    const unsorted: number[] = [];
    const descend = (node: Node, own: readonly number[]): void => {
      if (own.length === 0) return;
      if (node.cell) this.charge(node, node.cell, scansPerPoint * own.length);
      if (!node.split) {
        visits.push({ points: own, regions: (node.cell as Cell).regions });
        return;
      }
      const { planes } = this.grower as Grower;
      const [below, above]: number[][] = [[], []];
      for (const k of own) {
        const height = heightAbove(planes, node.split.plane, points, k);
        // The splitter leaves out a region that barely crosses its plane.
        (height > TOLERANCE.cell ? above : height < -TOLERANCE.cell ? below : unsorted).push(k);
      }
      descend(node.split.below, below);
      descend(node.split.above, above);
    };
    descend(this.root, range(points.rows));
    if (unsorted.length > 0) visits.push({ points: unsorted, regions: this.all });
    return visits;
  }

  private charge(leaf: Node, cell: Cell, scans: number): void {
    const { length } = cell.regions;
    leaf.scans += scans;
    if (length <= LEAF_SIZE || leaf.scans * length < SCANS_PER_SPLIT * (length + REGIONS_PER_CHOICE)) return;
    if (length > this.entriesLeft || cell.codes.length >= RegionSplitter.MAX_DEPTH) return;
    leaf.scans = 0;
    // The margin keeps the planes away from the points on the regions' facets.
    this.grower ??= growerOf(this.packed, 2 * this.tolerance);
    const plane = this.grower.chooser.choose(cell);
    if (plane < 0) return;
    const [below, above] = this.grower.splitter.split(cell, plane);
    this.entriesLeft -= below.regions.length + above.regions.length - length;
    leaf.split = { plane, below: { cell: below, scans: 0 }, above: { cell: above, scans: 0 } };
    leaf.cell = undefined;
  }
}
