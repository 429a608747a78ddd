// Convex sets in a tree of boxes, and whether they cover a polytope.

import type { Extent, Table } from "@polylaw/kernels";
import { apply, dot, type Matrix, scaled, type Vector } from "@polylaw/numerics";
import type { Box } from "@polylaw/systems";
import { BoxTree } from "./box-tree.js";
import { type Packed, pack, type Space } from "./space.js";

const WORK_OF_SET = 30;
/** A point is held by a set if it is within this share of the reach, so that what lies beyond a set's reach is not. */
const HELD = 0.9;

/** Which sets may hold a point. By default, all. */
interface Choice {
  readonly among?: readonly number[];
  readonly accepts?: (set: number) => boolean;
}

/** The most by which a point breaks a row; or any excess that is past `enough`. */
export function worstExcess(rows: Matrix, point: Vector, enough = Infinity): number {
  let worst = -Infinity;
  for (let i = 0; i < rows.length && !(worst > enough); i++) worst = Math.max(worst, dot(rows[i], point));
  return worst;
}

/** The same on a table, which is several times as quick. */
function worstExcessIn({ columns, data }: Table, point: Float64Array, enough: number): number {
  let worst = -Infinity;
  for (let start = 0; start < data.length && !(worst > enough); start += columns) {
    let excess = 0;
    for (let j = 0; j < columns; j++) excess += data[start + j] * point[j];
    worst = Math.max(worst, excess);
  }
  return worst;
}

/** Each set is widened by `reach`, and seen only within the space's polytope. */
export class Atlas {
  readonly sets: readonly Packed[];
  /** Undefined for a set that is empty. */
  readonly extents: readonly (Extent | undefined)[];
  private readonly space: Space;
  private readonly reach: number;
  private readonly tree: BoxTree;
  private point = new Float64Array(0);

  /** `twin` is an atlas of the same sets, in a space like this one. */
  constructor(sets: readonly Packed[], space: Space, reach: number, twin?: Atlas) {
    this.sets = sets;
    this.space = space;
    this.reach = reach;
    this.extents = twin?.extents ?? sets.map((set) => space.within(set, space.whole, reach, () => space.extent()));
    this.tree = twin?.tree ?? new BoxTree(this.extents);
  }

  /** The sets whose boxes meet a box. */
  near(box: Box): number[] {
    return this.tree.near(box, this.reach);
  }

  /** Of all the sets, or some, the one that holds a point most deeply. */
  holder(point: Vector, { among = this.near({ min: point, max: point }), accepts }: Choice = {}): Packed | undefined {
    let [best, least]: [Packed | undefined, number] = [undefined, HELD * this.reach];
    if (this.point.length !== point.length) this.point = new Float64Array(point.length);
    this.point.set(point);
    for (const k of among) {
      const excess = worstExcessIn(this.sets[k].table, this.point, least);
      if (excess <= least && (accepts?.(k) ?? true)) [best, least] = [this.sets[k], excess];
    }
    this.space.charge(WORK_OF_SET * among.length);
    return best;
  }

  /**
   * A point of the space's polytope whose image no set holds, if there is one. The set at the middle is taken away, and
   * so on for each part that is left. `excuse` may let a part off, and otherwise gives a point that it cannot let off.
   */
  uncovered(
    space: Space,
    map: Packed,
    options: Choice & { readonly excuse?: () => Vector | undefined } = {},
  ): Vector | undefined {
    let point: Vector | undefined = space.extent().middle;
    let holder = this.holder(apply(map.rows, point), options);
    if (!holder && options.excuse) {
      point = options.excuse();
      holder = point && this.holder(apply(map.rows, point), options);
    }
    if (!holder) return point;
    let [found, depth]: [Vector | undefined, number] = [undefined, 0];
    for (const row of space.broken(holder, map, this.reach)) {
      found = space.within(pack([scaled(row, -1)]), map, -this.reach, () => this.uncovered(space, map, options));
      if (found || !space.narrow(pack([row]), map, this.reach)) break;
      depth++;
    }
    for (; depth > 0; depth--) space.widen();
    return found;
  }
}
