// Covers some polytopes by few convex sets that keep clear of obstacles. Each grows from a seed: it starts as large
// as it can be, and is cut by one plane for each obstacle that is still in its way, nearest first.

import { Cell, flipBound, pack, worstExcess } from "@polylaw/geometry/internal";
import { dot, type Matrix, type Vector } from "@polylaw/numerics";
import type { NormalisedLaw } from "@polylaw/verify/internal";
import { flipped } from "../vectors.js";
import { isBeyond, keepsTo, remainderOf, type Shape, shapeOf, solidPoint } from "./shape.js";

export interface Cover {
  readonly members: readonly Shape[];
  readonly obstacles: readonly Shape[];
  /** Rows that bound every set. */
  readonly bounds: Matrix;
  /** Whether the sets must not overlap. */
  readonly isDisjoint?: boolean;
  /** Sets that cover their parts already. */
  readonly done?: readonly Shape[];
  /** With this many sets it gives up, and the cover is not whole. */
  readonly most?: number;
}

/** A set with all its facets, of which `cuts` are those that are not among the bounds. */
export interface Grown extends Shape {
  readonly cuts: Matrix;
}

/** Those of the rows that are facets. */
function facetsAmong(rows: Matrix): Matrix {
  const facets = Cell.from(rows.map(flipBound))?.rows.map(flipBound);
  const isSame = (a: Vector, b: Vector): boolean => a.every((entry, j) => Math.abs(entry - b[j]) < 1e-14);
  return facets?.map((facet) => rows.find((row) => isSame(row, facet)) ?? facet) ?? rows;
}

/** The cutting planes around a seed, within the space's polytope. Each keeps the most of the wanted points. */
function cutsAround(law: NormalisedLaw, seed: Shape, obstacles: readonly Shape[], points: Matrix): Matrix {
  const { space } = law;
  const nearness = obstacles.map(({ rows }) => worstExcess(rows, seed.middle));
  const cuts: Vector[] = [];
  let wanted = points;
  for (const k of [...obstacles.keys()].sort((a, b) => nearness[a] - nearness[b])) {
    const obstacle = obstacles[k];
    space.charge(30 + (1 + cuts.length) * obstacle.vertices.length);
    while (!cuts.some((cut) => isBeyond(obstacle, cut))) {
      const point = solidPoint(law, obstacle);
      if (!point) break;
      const parting = [
        ...obstacle.rows.map(flipped).filter((row) => keepsTo(seed, row)),
        ...seed.rows.filter((row) => isBeyond(obstacle, row)),
      ];
      const rows = (parting.length > 0 ? parting : seed.rows).filter(
        (row) => dot(row, point) > 0 && !cuts.includes(row),
      );
      const kept = rows.map((row) => wanted.filter((own) => dot(row, own) <= 0));
      space.charge(rows.length * wanted.length);
      const best = kept.reduce((most, own, i) => (own.length > kept[most].length ? i : most), 0);
      if (rows.length === 0 || !space.narrow(pack([rows[best]]), space.whole, 0)) break;
      cuts.push(rows[best]);
      wanted = kept[best];
    }
  }
  for (const _ of cuts) space.widen();
  return cuts;
}

export function cover(
  law: NormalisedLaw,
  { members, obstacles, bounds, isDisjoint, done = [], most = Infinity }: Cover,
): Grown[] {
  const { space } = law;
  const [grown, all, inTheWay]: [Grown[], Shape[], Shape[]] = [[], [...done], [...obstacles]];
  const enclosure = pack(bounds);
  const radii = new Map(members.map((member) => [member, -worstExcess(member.rows, member.middle)]));
  let wanted = members.map(({ middle }) => middle);
  for (const member of members.toSorted((a, b) => (radii.get(b) ?? 0) - (radii.get(a) ?? 0))) {
    const remainder = (): Matrix | undefined => remainderOf(law, member, all);
    for (let rest = remainder(); rest; rest = isDisjoint ? remainder() : undefined) {
      const seed = isDisjoint ? shapeOf(law, rest) : member;
      if (!seed) break;
      const cuts = space.within(enclosure, space.whole, 0, () => cutsAround(law, seed, inTheWay, wanted)) ?? seed.rows;
      const shape = shapeOf(law, facetsAmong([...bounds, ...cuts])) ?? seed;
      all.push(shape);
      grown.push({ ...shape, cuts: shape.rows.filter((row) => !bounds.includes(row)) });
      if (grown.length >= most) return grown;
      if (isDisjoint) inTheWay.push(shape);
      wanted = wanted.filter((point) => worstExcess(shape.rows, point) > 0);
    }
  }
  return grown;
}
