// Solves the programs of an MPC problem whose horizon is known.
import type { Region } from "@polylaw/geometry";
import { overlaps, type RegionLaw } from "@polylaw/laws/internal";
import { filled, type Inequalities, type Watch } from "@polylaw/numerics";
import { checkRegionCount, solveBranching, solveProgram } from "@polylaw/parametric";
import { canJump, type Horizon, inputBoundsOf } from "@polylaw/problem/internal";
import { condense, treeOf } from "./condense.js";
import type { Ingredients } from "./ingredients.js";
import { snapLaw } from "./saturation.js";
import { atStep, remaining } from "./time-varying.js";

export interface Job {
  readonly watch: Watch;
  readonly maxRegions: number;
}

export interface Optimum {
  readonly law: RegionLaw;
  /** The union of the regions, where it is known to be convex. */
  readonly feasibleSet?: Inequalities;
  /** Present if the optimum was seen not to be unique. */
  readonly nonUnique?: true;
}

async function lawOver(ingredients: Ingredients, horizon: Horizon, job: Job): Promise<Optimum> {
  const { problem } = ingredients;
  const found = canJump(problem)
    ? { ...(await solveBranching(treeOf(ingredients, horizon), job)), feasibleSet: undefined }
    : { ...(await solveProgram(condense(ingredients, horizon, filled(horizon.prediction)), job)), overlapping: false };
  const { box, feasibleSet, nonUniqueAt } = found;
  const limits = inputBoundsOf(problem);
  const extent = box.max.map((high, j) => Math.max(high, -box.min[j]));
  const regions = found.regions.map((region) => snapLaw(region, limits, extent));
  return {
    ...(feasibleSet && { feasibleSet }),
    ...(nonUniqueAt && { nonUnique: true }),
    law: { kind: found.overlapping ? "candidates" : "regions", regions },
  };
}

async function lawForEachStep(ingredients: Ingredients, horizon: Horizon, job: Job): Promise<Optimum> {
  let regions: Region[] = [];
  let kind: RegionLaw["kind"] = "regions";
  let isTied = false;
  for (let step = 0; step < horizon.prediction; step++) {
    const { law, nonUnique } = await lawOver(ingredients, remaining(horizon, step), job);
    regions = regions.concat(law.regions.map((region) => atStep(region, step)));
    isTied ||= !!nonUnique;
    if (overlaps(law)) kind = law.kind;
    checkRegionCount(regions.length, job.maxRegions);
  }
  return { ...(isTied && { nonUnique: true }), law: { kind, regions } };
}

export const lawOf = (ingredients: Ingredients, horizon: Horizon, job: Job): Promise<Optimum> =>
  (ingredients.problem.timeVarying ? lawForEachStep : lawOver)(ingredients, horizon, job);
