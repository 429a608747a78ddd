// The states of an undisturbed loop's domain that never come to leave it or to break a limit.
// Sweep after sweep, the states whose next one is not among those left are cut away, until the checker would agree.
import { Cell, flipBound } from "@polylaw/geometry";
import { BoxIndex, pack, worstExcess } from "@polylaw/geometry/internal";
import type { Extent } from "@polylaw/kernels";
import {
  apply,
  LimitError,
  type Matrix,
  multiply,
  norm,
  scaled,
  type Vector,
  type Watch,
} from "@polylaw/numerics/internal";
import type { FramedLoop } from "@polylaw/verify";
import { normalised, type Patch, patchesOf, trimmed } from "./cells.js";
import { axesOf } from "./level-terms.js";

/** Where the map jumps, what is cut from one cell is cut from its neighbours to this depth. */
const MARGIN = 1e-7;
/** A cut lies this share of the reach outside what it keeps to. */
const LENIENCY = 1 / 16;
const MAX_SWEEPS = 500;
const MAX_CUTS = 8000;
/** Merging takes time in the square of the number of parts. */
const MOST_TO_MERGE = 30;

interface Part extends Required<Patch> {
  readonly box: Extent;
  readonly image: Extent;
}

const shifted = (row: Vector, slack: number): Vector => row.with(-1, row[row.length - 1] - slack);
const meet = (a: Extent, b: Extent): boolean =>
  a.min.every((low, j) => low <= b.max[j] + MARGIN && b.min[j] <= a.max[j] + MARGIN);

class Carver {
  /** What this sweep has cut away. */
  lost: Part[] = [];
  private readonly loop: FramedLoop;
  /** The cells with an interior, whose slivers their neighbours stand in for. */
  private readonly isSolid: readonly boolean[];
  private cuts = 0;

  constructor(loop: FramedLoop) {
    this.loop = loop;
    this.isSolid = loop.cells.map((cell) => !!loop.plain.within(cell, loop.plain.whole, -4 * loop.reach, () => true));
  }

  partOf(given: Matrix, cell: number, isKept = true): Part[] {
    const { plain, cells } = this.loop;
    const rows = trimmed(this.loop, given, isKept && this.isSolid[cell]);
    const measured = (): Part => ({
      rows: rows ?? [],
      cell,
      box: plain.extent(),
      image: plain.extent(cells[cell].map),
    });
    const part = rows && plain.within(pack(rows), plain.whole, 0, measured);
    return part ? [part] : [];
  }

  /** What is left of a part without the states whose image under a map keeps to some rows. */
  cut(part: Part, rows: Matrix, map: Matrix): Part[] {
    const { plain } = this.loop;
    const [target, through] = [pack(rows, map.length), pack(map)];
    const crossing = plain.within(
      pack(part.rows),
      plain.whole,
      0,
      () => plain.within(target, through, 0, () => true) && plain.broken(target, through, 0),
    );
    const walls = multiply(crossing || [], map).flatMap((row) => (norm(row.slice(0, -1)) > 0 ? [normalised(row)] : []));
    const [gone] = crossing ? this.partOf([...part.rows, ...walls], part.cell, false) : [];
    if (!gone) return [part];
    if (++this.cuts > MAX_CUTS)
      throw new LimitError("size", `the part that stays needs more than the limit of ${MAX_CUTS} cuts`);
    this.lost.push(gone);
    // The wall that the origin is furthest beyond goes first, so that the states around the origin stay in one part.
    const used = walls.filter((wall) => gone.rows.includes(wall)).sort((a, b) => b[b.length - 1] - a[a.length - 1]);
    return used.flatMap((wall, k) => this.partOf([...part.rows, ...used.slice(0, k), scaled(wall, -1)], part.cell));
  }

  private beyond(row: Vector): Vector {
    return scaled(shifted(row, LENIENCY * this.loop.reach), -1);
  }

  withinLimits(whole: Part): Part[] {
    const { map, signals } = this.loop.cells[whole.cell];
    let parts = [whole];
    for (const { rows, isOnNext } of this.loop.limits)
      for (const row of rows)
        parts = parts.flatMap((part) => this.cut(part, [this.beyond(row)], (isOnNext ? map : signals).rows));
    return parts;
  }

  /** What is left of a part whose next states are all in the atlas's sets. */
  landingIn(atlas: BoxIndex, whole: Part): Part[] {
    const { plain, cells } = this.loop;
    const { map } = cells[whole.cell];
    const [open, done] = [[whole], [] as Part[]];
    for (let part = open.pop(); part; part = open.pop()) {
      const { image } = part;
      const hole = plain.within(pack(part.rows), plain.whole, 0, () => {
        const point = atlas.uncovered(plain, map);
        if (!point) return undefined;
        // A convex set around the point's image, closed by a row of each set that is still in its way, nearest first.
        const next = apply(map.rows, point);
        const sets = atlas
          .near(image)
          .map((k) => ({ rows: atlas.sets[k].rows, distance: worstExcess(atlas.sets[k].rows, next) }));
        const walls: Vector[] = [];
        for (const { rows, distance } of sets.sort((a, b) => a.distance - b.distance))
          if (plain.within(pack([...walls, ...rows]), map, 0, () => true))
            walls.push(this.beyond(rows[apply(rows, next).indexOf(distance)]));
        return walls;
      });
      const rest = hole ? this.cut(part, hole, map.rows) : [part];
      (rest[0] === part ? done : open).push(...rest);
    }
    return done;
  }

  /** A state on a cell's edge may move as the next cell's do. So it goes too, if that cell's states beside it have. */
  clearOf(gone: Part, parts: readonly Part[]): Part[] {
    const { min, max } = gone.box;
    const box = axesOf(min.length - 1).map((axis, k) => [...axis, k < axis.length ? -max[k] : min[k - axis.length]]);
    const rows = [...gone.rows, ...box].map((row) => shifted(row, MARGIN));
    return parts.flatMap((part) =>
      part.cell !== gone.cell && meet(part.box, gone.box) ? this.cut(part, rows, this.loop.plain.whole.rows) : part,
    );
  }

  merged(parts: readonly Part[]): readonly Part[] {
    const cells =
      parts.length > 1 && parts.length <= MOST_TO_MERGE
        ? parts.map(({ rows }) => Cell.from(rows.map(flipBound)))
        : [null];
    const fewer = cells.includes(null) ? undefined : Cell.merge(cells as Cell[]);
    return fewer && fewer.length < parts.length
      ? fewer.flatMap(({ rows }) => this.partOf(rows.map(flipBound), parts[0].cell))
      : parts;
  }
}

export async function carve(loop: FramedLoop, watch: Watch): Promise<readonly Patch[]> {
  const { cells, plain, reach, subject } = loop;
  const carver = new Carver(loop);
  const mayJump = cells.length > (subject.controller?.law.regions.length ?? 0);
  let parts = patchesOf(loop).flatMap(({ rows, cell = 0 }) =>
    carver.partOf(rows, cell, false).flatMap((part) => carver.withinLimits(part)),
  );
  let changed: readonly Part[] | undefined;
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    const atlas = new BoxIndex(
      parts.map(({ rows }) => pack(rows)),
      plain,
      reach,
    );
    const isSuspect = ({ image }: Part): boolean => changed?.some(({ box }) => meet(box, image)) ?? true;
    parts = parts.flatMap((part) => (isSuspect(part) ? carver.landingIn(atlas, part) : part));
    if (carver.lost.length === 0 && !changed) return parts;
    for (const gone of mayJump ? [...carver.lost] : []) parts = carver.clearOf(gone, parts);
    // A sweep that finds nothing is followed by one over all the parts.
    changed = carver.lost.length > 0 ? carver.lost.splice(0) : undefined;
    for (const cell of new Set(changed?.map((part) => part.cell)))
      parts = [
        ...parts.filter((part) => part.cell !== cell),
        ...carver.merged(parts.filter((part) => part.cell === cell)),
      ];
    await watch.pause({ stage: "states that leave", done: sweep, total: MAX_SWEEPS });
  }
  throw new LimitError("iterations", `the part that stays still shrinks after the limit of ${MAX_SWEEPS} steps`);
}
