// A λ-contractive polytope (Blanchini) with few facets, for λ = 1 - margin. A corner that no input contracts
// is cut off by what a larger margin asks. The gap between the two margins ends the cutting, and keeps the facets few.

import type { VertexSpace } from "@polylaw/geometry/internal";
import { dot, type Matrix, norm, REDUCTION_TOLERANCE, type Vector } from "@polylaw/numerics/internal";
import type { Optimum } from "../optimum.js";
import { isDriven, type Plant } from "../plant.js";
import { between, keyOf, middleOf, type Polytope, polytopeOf, withUnitNormal } from "../polytopes.js";
import { type ConditionTable, cornersInModes, drawnIn, invarianceConditions, tablesOf } from "./conditions.js";

/** The margin that a finished set has, as a share of the one that its cuts ask. */
export const KEPT_MARGIN = 0.6;
/** The facets of the exact domain are moved in by up to this much, so that few are needed. */
const FACET_MARGIN = 0.012;
const DRIVEN_DEPTH = 0.25;
const MAX_SWEEPS = 3000;
export const MAX_FACETS = 800;
export const MAX_CORNERS = 8000;
const MAX_NEWTON_STEPS = 12;

/** Gives the row that cuts off a corner, if one must. */
type Cutter = (polytope: Polytope) => (corner: Vector, middle: Vector) => Vector | undefined;

/** Of rows that cut off points, the deepest first, and no row whose point an earlier one has taken. */
export function neededCuts(space: VertexSpace, cuts: readonly { row: Vector; point: Vector }[]): Matrix {
  const rows: Vector[] = [];
  for (const { row, point } of cuts.toSorted((a, b) => dot(b.row, b.point) - dot(a.row, a.point))) {
    const depth = 0.3 * dot(row, point);
    const earlier = rows.findIndex((own) => dot(own, point) > depth);
    space.charge(point.length * (earlier < 0 ? rows.length : earlier));
    if (earlier < 0) rows.push(row);
  }
  return rows;
}

/** Undefined if the polytope collapses, or ceases to be enough. */
export function cutDown(
  space: VertexSpace,
  plant: Plant,
  start: Matrix,
  cutter: Cutter,
  isEnough: (rows: Matrix) => boolean = () => true,
): Polytope | "too many facets" | undefined {
  let rows = start;
  for (let sweep = 0; sweep < MAX_SWEEPS && rows.length <= MAX_FACETS; sweep++) {
    const polytope = polytopeOf(space, rows, REDUCTION_TOLERANCE.contractiveRadius);
    if (!polytope || !isEnough(polytope.rows)) return undefined;
    if (polytope.corners.length > MAX_CORNERS) break;
    const [cutAt, middle] = [cutter(polytope), middleOf(polytope.corners)];
    space.charge(20 * polytope.corners.length * polytope.rows.length);
    const cuts = cornersInModes(space, plant, polytope).flatMap((point) => {
      const row = cutAt(point, middle);
      return row ? { row, point } : [];
    });
    if (cuts.length === 0) return polytope;
    rows = [...polytope.rows, ...neededCuts(space, cuts)];
  }
  return "too many facets";
}

/** The row at which the conditions first fail, on the way from a point to a corner. */
function firstFailure(conditions: ConditionTable, corner: Vector, middle: Vector): Vector | undefined {
  let [point, facet]: [Vector, Vector | undefined] = [corner, undefined];
  for (let step = 0; step < MAX_NEWTON_STEPS; step++) {
    const row = conditions.contradictionAt(point)?.row;
    if (!row) break;
    facet = withUnitNormal(row);
    const [near, far] = [dot(facet, middle), dot(facet, corner)];
    if (near >= 0) break;
    point = between(middle, corner, near / (near - far));
  }
  return facet;
}

export const byMargin =
  (plant: Plant, margin: number, keptShare = KEPT_MARGIN): Cutter =>
  ({ rows }) => {
    const [kept, asked] = [keptShare * margin, margin].map((own) =>
      tablesOf(plant, (mode) => invarianceConditions(plant, rows, own, mode)),
    );
    // A cut across a signal that the loop holds could be ever so shallow, so those are made deeper.
    const extra = isDriven(plant) ? DRIVEN_DEPTH * margin : 0;
    return (corner, middle) => {
      const row = kept(corner).contradictionAt(corner) && firstFailure(asked(corner), corner, middle);
      return row?.with(-1, row[plant.states] + extra * norm(row.slice(plant.moved, -1)));
    };
  };

/** Cuts to the optimum's domain, which is convex, and then by another cutter if one is given. */
export function withinDomain(optimum: Optimum, margin = FACET_MARGIN, then?: Cutter): Cutter {
  const feasible = new Set<number>();
  return (polytope) => {
    const other = then?.(polytope);
    return (corner, middle) => {
      const facet = feasible.has(keyOf(corner)) ? undefined : optimum.facetBefore(corner, middle);
      const inner = facet && drawnIn(optimum.plant, facet, Math.min(FACET_MARGIN, margin / 2));
      if (inner) return inner.map((entry, j) => entry + (j === corner.length - 1 ? 1e-6 : 0));
      feasible.add(keyOf(corner));
      return other?.(corner, middle);
    };
  };
}
