// The maximal positively invariant set of an undisturbed loop, within its domain and its constraints.
// It is the fixed point of S = S ∩ Pre(S): each sweep removes the states whose successor is not among those left.
import { type BoxIndex, Cell, flipBound, loosened, pack, signedAxes, worstExcess } from "@polylaw/geometry/internal";
import type { Extent } from "@polylaw/kernels";
import {
  apply,
  LimitError,
  type Matrix,
  multiply,
  norm,
  PROOF_TOLERANCE,
  scaled,
  type Vector,
  type Watch,
} from "@polylaw/numerics/internal";
import { canJump } from "@polylaw/problem/internal";
import type { NormalisedLoop } from "@polylaw/verify/internal";
import { normalised, type Patch, patchesOf, trimmed } from "./cells.js";

const { jumpDepth } = PROOF_TOLERANCE;
const MAX_SWEEPS = 500;
const MAX_CUTS = 8000;
/** Merging takes time in the square of the number of parts. */
const MOST_TO_MERGE = 30;

interface Part extends Required<Patch> {
  readonly box: Extent;
  readonly image: Extent;
}

const boxesMeet = (a: Extent, b: Extent): boolean =>
  a.min.every((low, j) => low <= b.max[j] + jumpDepth && b.min[j] <= a.max[j] + jumpDepth);

class InvariantSetIteration {
  /** What this sweep has cut away. */
  removed: Part[] = [];
  private readonly loop: NormalisedLoop;
  /** The cells with an interior, whose slivers their neighbours stand in for. */
  private readonly isSolid: readonly boolean[];
  private cuts = 0;

  constructor(loop: NormalisedLoop) {
    this.loop = loop;
    this.isSolid = loop.cells.map((cell) => loop.plain.meets(cell, -4 * loop.reach));
  }

  partOf(given: Matrix, cell: number, isKept = true): Part[] {
    const { plain, cells } = this.loop;
    const rows = trimmed(this.loop, given, isKept && this.isSolid[cell]);
    if (!rows) return [];
    const measured = (): Part[] => [{ rows, cell, box: plain.extent(), image: plain.extent(cells[cell].map) }];
    return plain.on(pack(rows), 0, measured) ?? [];
  }

  /** What is left of a part without the states whose image under a map keeps to some rows. */
  cut(part: Part, rows: Matrix, map: Matrix): Part[] {
    const { plain } = this.loop;
    const [target, through] = [pack(rows, map.length), pack(map)];
    const crossed = (): Matrix | false => plain.meets(target, 0, through) && plain.broken(target, through, 0);
    const crossing = plain.on(pack(part.rows), 0, crossed);
    const halfSpaces = multiply(crossing || [], map).flatMap((row) =>
      norm(row.slice(0, -1)) > 0 ? [normalised(row)] : [],
    );
    const [gone] = crossing ? this.partOf([...part.rows, ...halfSpaces], part.cell, false) : [];
    if (!gone) return [part];
    if (++this.cuts > MAX_CUTS)
      throw new LimitError("size", `the invariant set needs more than the limit of ${MAX_CUTS} cuts`);
    this.removed.push(gone);
    // The half-space that the origin is furthest beyond goes first, so that the states around the origin stay in one part.
    const used = halfSpaces
      .filter((halfSpace) => gone.rows.includes(halfSpace))
      .sort((a, b) => b[b.length - 1] - a[a.length - 1]);
    return used.flatMap((halfSpace, k) =>
      this.partOf([...part.rows, ...used.slice(0, k), scaled(halfSpace, -1)], part.cell),
    );
  }

  /** The offset of the cut keeps within the slack that the checker allows the row. */
  private beyond(row: Vector, slack = Infinity): Vector {
    return scaled(loosened(row, Math.min(PROOF_TOLERANCE.cutOffset * this.loop.reach, slack / 2)), -1);
  }

  withinConstraints(whole: Part): Part[] {
    const { map, signals } = this.loop.cells[whole.cell];
    let parts = [whole];
    for (const { rows, slacks, isOnNext } of this.loop.limits)
      for (const [i, row] of rows.entries())
        parts = parts.flatMap((part) => this.cut(part, [this.beyond(row, slacks[i])], (isOnNext ? map : signals).rows));
    return parts;
  }

  /** What is left of a part whose next states are all in the index's sets. */
  mappingInto(boxIndex: BoxIndex, whole: Part): Part[] {
    const { plain, cells } = this.loop;
    const { map } = cells[whole.cell];
    const [open, done] = [[whole], [] as Part[]];
    for (let part = open.pop(); part; part = open.pop()) {
      const { image } = part;
      const hole = plain.on(pack(part.rows), 0, () => {
        const point = boxIndex.uncovered(plain, map);
        if (!point) return undefined;
        // A convex set around the point's image, closed by a row of each set that is still in its way, nearest first.
        const next = apply(map.rows, point);
        const sets = boxIndex
          .near(image)
          .map((k) => ({ rows: boxIndex.sets[k].rows, distance: worstExcess(boxIndex.sets[k].rows, next) }));
        const halfSpaces: Vector[] = [];
        for (const { rows, distance } of sets.sort((a, b) => a.distance - b.distance))
          if (plain.meets(pack([...halfSpaces, ...rows]), 0, map))
            halfSpaces.push(this.beyond(rows[apply(rows, next).indexOf(distance)]));
        return halfSpaces;
      });
      const rest = hole ? this.cut(part, hole, map.rows) : [part];
      (rest[0] === part ? done : open).push(...rest);
    }
    return done;
  }

  /** A state on a cell's edge may move as the next cell's do. So it goes too, if that cell's states beside it have. */
  clearOf(gone: Part, parts: readonly Part[]): Part[] {
    const { min, max } = gone.box;
    const offsets = [...max.slice(0, -1).map((high) => -high), ...min];
    const box = signedAxes(min.length - 1).map((axis, k) => [...axis, offsets[k]]);
    const rows = [...gone.rows, ...box].map((row) => loosened(row, jumpDepth));
    return parts.flatMap((part) =>
      part.cell !== gone.cell && boxesMeet(part.box, gone.box)
        ? this.cut(part, rows, this.loop.plain.whole.rows)
        : part,
    );
  }

  merged(parts: readonly Part[]): readonly Part[] {
    if (parts.length <= 1 || parts.length > MOST_TO_MERGE) return parts;
    const cells = parts.map(({ rows }) => Cell.from(rows.map(flipBound)));
    const fewer = cells.includes(null) ? undefined : Cell.merge(cells as Cell[]);
    return fewer && fewer.length < parts.length
      ? fewer.flatMap(({ rows }) => this.partOf(rows.map(flipBound), parts[0].cell))
      : parts;
  }
}

export async function maximalInvariantSet(loop: NormalisedLoop, watch: Watch): Promise<readonly Patch[]> {
  const { controller } = loop.system;
  const iteration = new InvariantSetIteration(loop);
  const mayJump = !controller || canJump(controller.problem);
  let parts = patchesOf(loop).flatMap(({ rows, cell = 0 }) =>
    iteration.partOf(rows, cell, false).flatMap((part) => iteration.withinConstraints(part)),
  );
  let changed: readonly Part[] | undefined;
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    const boxIndex = loop.indexOf(parts);
    const isSuspect = ({ image }: Part): boolean => changed?.some(({ box }) => boxesMeet(box, image)) ?? true;
    parts = parts.flatMap((part) => (isSuspect(part) ? iteration.mappingInto(boxIndex, part) : part));
    if (iteration.removed.length === 0 && !changed) return parts;
    for (const gone of mayJump ? [...iteration.removed] : []) parts = iteration.clearOf(gone, parts);
    // A sweep that finds nothing is followed by one over all the parts.
    changed = iteration.removed.length > 0 ? iteration.removed.splice(0) : undefined;
    for (const cell of new Set(changed?.map((part) => part.cell)))
      parts = [
        ...parts.filter((part) => part.cell !== cell),
        ...iteration.merged(parts.filter((part) => part.cell === cell)),
      ];
    await watch.pause({ stage: "invariant set", done: sweep, total: MAX_SWEEPS });
  }
  throw new LimitError("iterations", `the invariant set still shrinks after the limit of ${MAX_SWEEPS} steps`);
}
