import type { Controller } from "@polylaw/controller";
import { Cell, cubeRows, flipBound, toCellRows } from "@polylaw/geometry";
import { type Matrix, scaled, type Vector } from "@polylaw/numerics/internal";
import type { Plant } from "./plant.js";

/** A convex part of a law's domain, around the origin. Each hole is shut out by its side that is furthest from there. */
export function convexPartOf({ law }: Controller, { frame, states }: Plant): Matrix {
  const box = Cell.from(cubeRows(states).map(flipBound)) as Cell;
  const holes = box.outside(law.regions.flatMap((region) => Cell.from(toCellRows(region, frame)) ?? []));
  const facetOf = ({ rows }: Cell): Vector =>
    scaled(
      rows.reduce((best, row) => (row[states] < best[states] ? row : best)),
      -1,
    );
  let part = box;
  for (const hole of holes.sort((a, b) => facetOf(a)[states] - facetOf(b)[states]))
    if (part.within(hole.rows)) part = part.within([facetOf(hole)]) ?? part;
  return part.rows.map(flipBound);
}
