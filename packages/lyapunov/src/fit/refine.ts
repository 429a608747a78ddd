// Splits the pieces that a fit blames.
import { addScaled, apply, dot, type Matrix, scaled, type Vector } from "@polylaw/numerics";
import type { NormalisedLoop } from "@polylaw/verify/internal";
import { cornersOf, cutTo, normalised, type Patch } from "../cells.js";

/** A piece with less than this share of the largest blame is left whole. */
const BLAMELESS = 1e-4;
const MOST_CORNERS = 300;

/** The plane half way between the two corners that are furthest apart. A cone's passes through the origin. */
function bisector(loop: NormalisedLoop, metric: Matrix, rows: Matrix): Vector | undefined {
  const isCone = !!loop.shapeOf(rows).cone;
  const square = (x: Vector): number => dot(apply(metric, x), x);
  const corners = cornersOf(loop, rows)
    .slice(0, MOST_CORNERS)
    .map((z) => scaled(z.slice(0, -1), isCone ? 1 / Math.sqrt(square(z)) : 1));
  let [plane, longest]: [Vector | undefined, number] = [undefined, 0];
  corners.forEach((first, k) => {
    for (const second of corners.slice(0, k)) {
      const edge = addScaled(first, -1, second);
      if (square(edge) <= longest * (1 + 1e-6)) continue;
      const normal = apply(metric, edge);
      [plane, longest] = [[...normal, isCone ? 0 : -dot(normal, addScaled(first, 1, second)) / 2], square(edge)];
    }
  });
  return plane && normalised(plane);
}

export function refined(loop: NormalisedLoop, metric: Matrix, patches: readonly Patch[], blame: Vector): Patch[] {
  const most = blame.reduce((a, b) => Math.max(a, b), 0);
  return patches.flatMap((patch, k) => {
    const plane = blame[k] > BLAMELESS * most && bisector(loop, metric, patch.rows);
    return plane ? [plane, scaled(plane, -1)].flatMap((side) => cutTo(loop, patch, [side])) : patch;
  });
}
