// Convex sets in a tree of boxes, and whether they cover a polytope.

import type { Extent, PackedRegions } from "@polylaw/kernels";
import { apply, dot, type Matrix, PROOF_TOLERANCE, type Vector } from "@polylaw/numerics/internal";
import { type Box, BoxTree } from "./box-tree.js";
import type { Packed, Polytope } from "./polytope.js";
import { type VertexSpace, WORK_OF_SET } from "./vertex-polytope.js";

/** Which sets may hold a point. By default, all. */
interface Choice {
  readonly among?: readonly number[];
  readonly accepts?: (set: number) => boolean;
  /** How far outside a set a point may be. By default, and at most, it is the membership tolerance. */
  readonly slack?: number;
}

type CoverOptions = Choice & { readonly excuse?: () => Vector | undefined };

/** The most by which a point breaks a row; or any excess that is past `enough`. */
export function worstExcess(rows: Matrix, point: Vector, enough = Infinity): number {
  let worst = -Infinity;
  for (let i = 0; i < rows.length && !(worst > enough); i++) worst = Math.max(worst, dot(rows[i], point));
  return worst;
}

function joined(sets: readonly Packed[]): PackedRegions {
  const starts = new Int32Array(sets.length + 1);
  for (const [k, { table }] of sets.entries()) starts[k + 1] = starts[k] + table.rows;
  const [rows, columns] = [starts[sets.length], sets[0]?.table.columns ?? 1];
  const data = new Float64Array(rows * columns);
  for (const [k, { table }] of sets.entries()) data.set(table.data, starts[k] * columns);
  return { halfSpaces: { rows, columns, data }, starts };
}

const areSame = (first: readonly Packed[], second: readonly Packed[]): boolean =>
  first.length === second.length && first.every(({ table }, k) => table === second[k].table);

/** Each set is widened by `reach`, the membership tolerance, and seen only within the space's polytope. */
export class BoxIndex {
  readonly sets: readonly Packed[];
  /** Undefined for a set that is empty. */
  readonly extents: readonly (Extent | undefined)[];
  private readonly space: Polytope;
  private readonly reach: number;
  private readonly tree: BoxTree;
  private readonly all: PackedRegions;

  /** `like` is an index in a space like this one. If it has the same sets, they are not measured again. */
  constructor(sets: readonly Packed[], space: Polytope, reach: number, like?: BoxIndex) {
    const twin = like?.reach === reach && areSame(like.sets, sets) ? like : undefined;
    this.sets = sets;
    this.space = space;
    this.reach = reach;
    this.extents = twin?.extents ?? sets.map((set) => space.on(set, reach, () => space.extent()));
    this.tree = twin?.tree ?? new BoxTree(this.extents);
    this.all = twin?.all ?? joined(sets);
  }

  /** The sets whose boxes meet a box. */
  near(box: Box): number[] {
    return this.tree.near(box, this.reach);
  }

  /** The sets near the image of a space's polytope, but those with a row that all of it breaks by more than the slack. */
  meeting(space: VertexSpace, map: Packed, slack: number): Int32Array {
    return space.meeting(this.all, this.near(space.extent(map)), map, slack);
  }

  /** The sets that a point breaks by no more than a slack, which is within the membership tolerance. */
  holders(point: Vector, slack: number): number[] {
    const near = this.near({ min: point, max: point });
    this.space.charge(WORK_OF_SET * near.length);
    return near.filter((set) => worstExcess(this.sets[set].rows, point, slack) <= slack);
  }

  /** Of all the sets, or some, the one that holds a point most deeply. */
  holder(point: Vector, choice: Choice = {}): Packed | undefined {
    const { among = this.near({ min: point, max: point }), accepts, slack = this.reach } = choice;
    let [best, least]: [Packed | undefined, number] = [undefined, PROOF_TOLERANCE.heldShare * slack];
    for (const k of among) {
      const excess = worstExcess(this.sets[k].rows, point, least);
      if (excess <= least && (accepts?.(k) ?? true)) [best, least] = [this.sets[k], excess];
    }
    this.space.charge(WORK_OF_SET * among.length);
    return best;
  }

  /**
   * A point of the space's polytope whose image no set holds, if there is one. The set at the middle is taken away, and
   * so on for each part that is left. `excuse` may let a part off, and otherwise gives a point that it cannot let off.
   */
  uncovered(space: VertexSpace, map: Packed = space.whole, options: CoverOptions = {}): Vector | undefined {
    let point: Vector | undefined = space.extent().middle;
    let holder = this.holder(apply(map.rows, point), options);
    if (!holder && options.excuse) {
      point = options.excuse();
      holder = point && this.holder(apply(map.rows, point), options);
    }
    const { slack = this.reach } = options;
    return holder ? space.outside(holder, map, slack, () => this.uncovered(space, map, options)) : point;
  }
}
