// Cells, and the facets in which they meet.

import { BoxIndex, pack } from "@polylaw/geometry/internal";
import {
  addScaled,
  groupNearRows,
  largest,
  type Matrix,
  REDUCTION_TOLERANCE,
  type Vector,
} from "@polylaw/numerics/internal";
import type { NormalisedLaw } from "@polylaw/verify/internal";
import type { Shape } from "../../shapes/shape.js";
import { flipped } from "../../vectors.js";

export interface GainCell extends Shape {
  /** The region whose gain it has. Cells with one gain have one leader. */
  readonly leader: number;
}

export interface Facet {
  readonly from: number;
  readonly to: number;
  /** It holds in `from`. */
  readonly row: Vector;
  readonly plane: number;
}

export interface Complex {
  readonly cells: readonly GainCell[];
  readonly facets: readonly Facet[];
  readonly planes: Matrix;
}

/** Neighbours need not share a whole facet. */
export function complexOf({ space, reach }: NormalisedLaw, cells: readonly GainCell[]): Complex {
  const atlas = new BoxIndex(cells, space, reach);
  const found: Omit<Facet, "plane">[] = [];
  for (const [from, { rows }] of cells.entries()) {
    const extent = atlas.extents[from];
    for (const to of extent ? atlas.near(extent).filter((other) => other > from) : []) {
      space.charge(rows.length * cells[to].rows.length);
      const isOpposite = (a: Vector, b: Vector): boolean =>
        Math.abs(a[0] + b[0]) < REDUCTION_TOLERANCE.oppositeFacets &&
        largest(addScaled(a, 1, b)) < REDUCTION_TOLERANCE.oppositeFacets;
      const row = rows.find((own) => cells[to].rows.some((other) => isOpposite(own, other)));
      if (!row) continue;
      const rim = [...rows, ...cells[to].rows].filter(
        (other) => !isOpposite(row, other) && !isOpposite(flipped(row), other),
      );
      const meets = (): boolean | undefined => space.within(pack(rim, row.length), space.whole, -reach, () => true);
      if (space.within(pack([row, flipped(row)]), space.whole, 0, meets)) found.push({ from, to, row });
    }
  }
  const sides = found.flatMap(({ row }) => [...row, ...flipped(row)]);
  const groups = groupNearRows(sides, space.whole.rows.length, REDUCTION_TOLERANCE.samePlane);
  const [numbers, planes] = [new Map<number, number>(), [] as Vector[]];
  const facets = found.map((facet, k) => {
    const key = Math.min(groups[2 * k], groups[2 * k + 1]);
    if (!numbers.has(key)) numbers.set(key, planes.push(facet.row) - 1);
    return { ...facet, plane: numbers.get(key) ?? 0 };
  });
  return { cells, facets, planes };
}
