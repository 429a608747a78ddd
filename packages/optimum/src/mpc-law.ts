// Solves the programs of an MPC problem whose horizon is known.
import type { Region } from "@polylaw/geometry";
import { overlaps, type RegionLaw } from "@polylaw/laws/internal";
import { filled, type Inequalities, type Watch } from "@polylaw/numerics";
import { checkRegionCount, solveBranching, solveProgram } from "@polylaw/parametric";
import { type Horizon, inputBoundsOf } from "@polylaw/problem/internal";
import { condense } from "./condense.js";
import { endingIn, type Ingredients } from "./ingredients.js";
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
}

async function lawOver(ingredients: Ingredients, horizon: Horizon, job: Job): Promise<Optimum> {
  const { problem, modes } = ingredients;
  const program = (sequence: readonly number[]): ReturnType<typeof condense> =>
    sequence.length > horizon.prediction
      ? condense(endingIn(ingredients, sequence[horizon.prediction]), horizon, sequence.slice(0, -1))
      : condense(ingredients, horizon, sequence);
  const depth = horizon.prediction + (ingredients.terminalWeights ? 1 : 0);
  const found =
    modes.length === 1
      ? { ...(await solveProgram(program(filled(horizon.prediction)), job)), overlapping: false }
      : {
          ...(await solveBranching({ depth, options: modes.length, program }, job)),
          feasibleSet: undefined,
        };
  const { box, feasibleSet } = found;
  const limits = inputBoundsOf(problem);
  const extent = box.max.map((high, j) => Math.max(high, -box.min[j]));
  const regions = found.regions.map((region) => snapLaw(region, limits, extent));
  return { ...(feasibleSet && { feasibleSet }), law: { kind: found.overlapping ? "candidates" : "regions", regions } };
}

async function lawForEachStep(ingredients: Ingredients, horizon: Horizon, job: Job): Promise<Optimum> {
  let regions: Region[] = [];
  let kind: RegionLaw["kind"] = "regions";
  for (let step = 0; step < horizon.prediction; step++) {
    const { law } = await lawOver(ingredients, remaining(horizon, step), job);
    regions = regions.concat(law.regions.map((region) => atStep(region, step)));
    if (overlaps(law)) kind = law.kind;
    checkRegionCount(regions.length, job.maxRegions);
  }
  return { law: { kind, regions } };
}

export const lawOf = (ingredients: Ingredients, horizon: Horizon, job: Job): Promise<Optimum> =>
  (ingredients.problem.timeVarying ? lawForEachStep : lawOver)(ingredients, horizon, job);
