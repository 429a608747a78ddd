import {
  boundRegions,
  centreRegions,
  fromTable,
  type PackedRegions,
  RegionLocator,
  type Table,
  toTable,
} from "@polylaw/kernels";
import {
  balancedFrame,
  countWork,
  type Frame,
  filled,
  frameOfBox,
  fromFrame,
  type Inequalities,
  InputError,
  type Matrix,
  TOLERANCE,
  toFrame,
  type Vector,
} from "@polylaw/numerics/internal";
import { LazyTree } from "./lazy-tree.js";
import { packRegions } from "./packing.js";

const SAMPLED_REGIONS = 100;
/** A scan in TypeScript costs about as much as this many in the kernel. */
const SLOW_SCAN = 4;

/** The regions' box, measured in a first frame and then in ever better ones; or what is wrong with them. */
function measureBox(regions: readonly Inequalities[], first: Frame): Frame | InputError {
  let frame = first;
  for (let pass = 0, fitted = false; pass < 4 && !fitted; pass++) {
    const packed = packRegions(regions, frame);
    const box = boundRegions(packed, centreRegions(packed).centres);
    if ("unbounded" in box) return new InputError(`regions[${box.unbounded}]`, "is unbounded");
    const halves = frameOfBox(box.min, box.max).halfWidth;
    if (!halves.every((half) => half > 0)) return new InputError("regions", "have no interior");
    fitted = Math.max(...halves) < 1e4 * Math.min(1, ...halves) && Math.min(...halves) > 1e-4;
    frame = frameOfBox(fromFrame(frame, box.min), fromFrame(frame, box.max));
  }
  return frame;
}

function boxAround(regions: readonly Inequalities[], dimension: number): Frame {
  const stride = Math.ceil(regions.length / SAMPLED_REGIONS);
  const sample = regions.filter((_, k) => k % stride === 0);
  const balanced = balancedFrame({ A: sample.flatMap(({ A }) => A), b: sample.flatMap(({ b }) => b) }, dimension);
  let box = measureBox(regions, balanced);
  // Rounding in the rows can mislead the balance, so a fault is confirmed in the user's own units.
  if (box instanceof InputError)
    box = measureBox(regions, { centre: filled(dimension), halfWidth: filled(dimension, 1) });
  if (box instanceof InputError) throw box;
  return box;
}

function isSame(first: PackedRegions, second: PackedRegions): boolean {
  const agree = (a: Float64Array | Int32Array, b: typeof a): boolean => {
    for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
    return a.length === b.length;
  };
  return agree(first.starts, second.starts) && agree(first.halfSpaces.data, second.halfSpaces.data);
}

const known = new WeakMap<readonly Inequalities[], Partition>();

/** Bounded regions, scaled to the box around them all, so that a distance is a share of its size. */
export class Partition {
  readonly frame: Frame;
  readonly packed: PackedRegions;
  /** A scaled point deep inside each region. */
  readonly centres: Table;
  /** A scaled point that breaks no row of a region by more than this is in it. */
  readonly tolerance: number;
  private readonly tree: LazyTree;
  private locator: RegionLocator | undefined;

  /** A law passes through many controllers, and keeps its partition for as long as its rows stay the same. */
  static of(regions: readonly Inequalities[], dimension: number): Partition {
    const earlier = known.get(regions);
    if (earlier?.centres.columns === dimension && isSame(earlier.packed, packRegions(regions, earlier.frame)))
      return earlier;
    const partition = new Partition(regions, dimension);
    known.set(regions, partition);
    return partition;
  }

  constructor(regions: readonly Inequalities[], dimension: number) {
    const frame = boxAround(regions, dimension);
    this.frame = frame;
    this.packed = packRegions(regions, frame);
    const { centres, radii } = centreRegions(this.packed);
    const empty = radii.findIndex((radius) => !(radius >= -TOLERANCE.flat));
    if (empty >= 0) throw new InputError(`regions[${empty}]`, "is empty");
    this.centres = centres;
    // Far from the origin, the rounding of a state itself counts too.
    const offset = frame.centre.reduce((sum, middle, j) => sum + Math.abs(middle) / frame.halfWidth[j], 0);
    this.tolerance = TOLERANCE.domain * 2 * Math.sqrt(dimension) + 4 * Number.EPSILON * offset;
    this.tree = new LazyTree(this.packed, centres, this.tolerance);
  }

  /** The centres, in the user's units. */
  innerPoints(): Matrix {
    return fromTable(this.centres).map((centre) => fromFrame(this.frame, centre));
  }

  /** Every region that holds a point, for regions that overlap. */
  holders(point: Vector): number[] {
    const t = toFrame(this.frame, point);
    const {
      starts,
      halfSpaces: { columns, data },
    } = this.packed;
    const [{ regions }] = this.tree.visit(toTable([t], t.length), SLOW_SCAN);
    countWork(regions.length * columns);
    const holds = (row: number): boolean => {
      let excess = -data[row * columns + t.length];
      for (let j = 0; j < t.length; j++) excess += data[row * columns + j] * t[j];
      return excess <= this.tolerance;
    };
    const found: number[] = [];
    for (const region of regions) {
      let row = starts[region];
      while (row < starts[region + 1] && holds(row)) row++;
      if (row === starts[region + 1]) found.push(region);
    }
    return found;
  }

  /** The region of each point, or -1 if it is outside them all. */
  locate(points: Matrix): Int32Array {
    const dimension = this.frame.centre.length;
    const scaledPoints = points.map((point) => toFrame(this.frame, point));
    const found = new Int32Array(points.length);
    this.locator ??= new RegionLocator(this.packed);
    for (const visit of this.tree.visit(toTable(scaledPoints, dimension))) {
      const own = visit.points.map((k) => scaledPoints[k]);
      const { regions } = this.locator.locate(toTable(own, dimension), this.tolerance, visit.regions);
      for (let i = 0; i < regions.length; i++) found[visit.points[i]] = regions[i];
    }
    return found;
  }
}
