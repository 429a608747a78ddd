// A law as cells in the frame, before it is proven.

import type { Controller } from "@polylaw/controller";
import { Cell, flipBound, type Quadratic, rowsIn, setOfRows, type WorkLimit } from "@polylaw/geometry/internal";
import type { CandidateLaw, GainRegion, MergedLaw } from "@polylaw/laws/internal";
import { filled, type Inequalities, type Matrix, REDUCTION_TOLERANCE, zeros } from "@polylaw/numerics/internal";
import type { ResolvedProblem } from "@polylaw/problem";
import { headOf } from "../../method.js";
import { RegionGeometry } from "../../shapes/geometry.js";
import { mergedRegions } from "../../shapes/merged.js";
import type { Context } from "../context.js";
import { gainInFrame, gainInUnits } from "../plant.js";
import { polytopeOf } from "../polytopes.js";

export interface Entry {
  readonly rows: Matrix;
  readonly gain: Matrix;
  /** Of entries that overlap, the cheapest applies. It is in the user's units, and entries of one plan share it. */
  readonly cost?: Quadratic;
}

export interface Table {
  readonly entries: readonly Entry[];
  /** A polytope around the entries. */
  readonly facets: Matrix;
  /** Whether they leave some of it out. */
  readonly hasHoles?: boolean;
}

const noCost = (parameters: number): Quadratic => ({ P: zeros(parameters, parameters), q: filled(parameters), r: 0 });

export const entriesOf = ({ plant }: Context, regions: readonly GainRegion[]): Entry[] =>
  regions.map((region) => ({ rows: rowsIn(region, plant.frame), gain: gainInFrame(region, plant) }));

export const regionsOf = ({ plant }: Context, entries: readonly Entry[]): GainRegion[] =>
  entries.map(({ rows, gain }) => ({ ...setOfRows(rows, plant.frame), ...gainInUnits(gain, plant) }));

export const entriesWithin = ({ space }: Context, entries: readonly Entry[], facets: Matrix): Entry[] =>
  entries.flatMap((entry) => {
    const part = polytopeOf(space, [...entry.rows, ...facets], REDUCTION_TOLERANCE.tableRadius);
    return part ? { ...entry, rows: part.rows } : [];
  });

/** Regions with no cost as a controller. `domain` is their union, if that is convex. */
export function asController(
  problem: ResolvedProblem,
  regions: readonly GainRegion[],
  domain?: Inequalities,
): Controller {
  const value = noCost(regions[0].F[0].length);
  const law = { kind: "regions", regions: regions.map(({ A, b, F, g }) => ({ A, b, F, g, value })) } as const;
  return { ...headOf(problem), ...(domain && { feasibleSet: domain }), law };
}

export const merged = (controller: Controller, effort: WorkLimit): Promise<GainRegion[]> =>
  mergedRegions(new RegionGeometry(controller, effort), effort.watch);

/** Entries with one gain, or one plan, are joined where their union is convex. */
export async function lawOf(context: Context, { entries, facets, hasHoles }: Table): Promise<MergedLaw | CandidateLaw> {
  const { problem, plant, effort } = context;
  const withoutCost = entries.filter(({ cost }) => !cost);
  const plain = regionsOf(context, withoutCost);
  const domain = plain.length < entries.length || hasHoles ? undefined : setOfRows(facets, plant.frame);
  const regions = plain.length > 1 ? await merged(asController(problem, plain, domain), effort) : plain;
  if (plain.length === entries.length) return { kind: "regions", regions };
  const overlapping = [...new Set(entries.flatMap(({ cost }) => cost ?? []))].flatMap((value) => {
    const own = entries.filter(({ cost }) => cost === value);
    return Cell.merge(own.flatMap(({ rows }) => Cell.from(rows.map(flipBound)) ?? [])).map((cell) => ({
      ...cell.inUnits(plant.frame),
      ...gainInUnits(own[0].gain, plant),
      value,
    }));
  });
  const alone = regions.map((own) => ({ ...own, value: noCost(plant.states) }));
  return { kind: "candidates", regions: [...alone, ...overlapping] };
}
