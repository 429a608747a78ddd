import type { Controller } from "@polylaw/controller";
import { Polyhedron, type Region } from "@polylaw/geometry";
import { overlaps, type RegionLaw } from "@polylaw/laws/internal";
import { filled, type Inequalities, intersection, multiply, range, type Watch } from "@polylaw/numerics";
import { checkRegionCount, solveBranching, solveProgram } from "@polylaw/parametric";
import { type Horizon, inputBoundsOf, isHard, type ResolvedMpc } from "@polylaw/problem/internal";
import { checkModes } from "@polylaw/systems";
import { condense } from "./condense.js";
import { withFiniteHorizon } from "./infinite-horizon.js";
import { endingIn, gatherIngredients, type Ingredients } from "./ingredients.js";
import { invariantPartOf } from "./invariant-part.js";
import { checkOccupied } from "./occupied.js";
import { observerOf } from "./regulator.js";
import { snapLaw } from "./saturation.js";
import { atStep, remaining } from "./time-varying.js";

export interface Job {
  readonly watch: Watch;
  readonly maxRegions: number;
}

export type Solved = Omit<Controller, "format" | "version">;

function checkHybrid({ problem, layout, modes, isPiecewise, constraints }: Ingredients, watch: Watch): void {
  if (!isPiecewise) return;
  const { model, domain } = problem;
  const onState = constraints.filter((own) => own.isOnNext && isHard(own));
  const allowed = intersection(
    ...onState.map(({ name, set: { A, b } }) => ({ A: name === "y" ? multiply(A, model.C) : A, b })),
  );
  const starts = Polyhedron.fromConstraints({ ...domain, dimension: layout.length })
    .project(range(layout.states), watch)
    .facets(watch);
  const covering = { "the domain": starts, "constraints.x": allowed };
  checkModes(
    "model.modes",
    modes.map(({ region }) => region),
    { covering, dimension: layout.states, watch },
  );
}

async function lawOver(
  ingredients: Ingredients,
  horizon: Horizon,
  job: Job,
): Promise<{ law: RegionLaw; feasibleSet?: Inequalities }> {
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

async function lawForEachStep(ingredients: Ingredients, horizon: Horizon, job: Job): Promise<{ law: RegionLaw }> {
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

/** Checks a problem, and fixes its horizon. */
export async function prepareMpc(
  given: ResolvedMpc,
  job: Job,
): Promise<{ ingredients: Ingredients; horizon: Horizon }> {
  const { watch, maxRegions } = job;
  for (const [name, set] of Object.entries(given.constraints)) {
    if (typeof set !== "string" && !("soft" in set) && !("softLinear" in set))
      checkOccupied(`constraints.${name}`, set, watch);
  }
  const problem =
    given.horizon === "infinite"
      ? await withFiniteHorizon(given, watch, maxRegions)
      : { ...given, horizon: given.horizon };
  const ingredients = await gatherIngredients(problem, watch);
  checkHybrid(ingredients, watch);
  return { ingredients, horizon: problem.horizon };
}

export const lawOf = (ingredients: Ingredients, horizon: Horizon, job: Job): ReturnType<typeof lawOver> =>
  (ingredients.problem.timeVarying ? lawForEachStep : lawOver)(ingredients, horizon, job);

export async function solveMpc(given: ResolvedMpc, job: Job): Promise<Solved> {
  const { ingredients, horizon } = await prepareMpc(given, job);
  const { problem, modes } = ingredients;
  const observer = observerOf(problem, modes[0]);
  const { law, ...extent } = await lawOf(ingredients, horizon, job);
  const invariantPart = problem.disturbance && (await invariantPartOf(problem, { law, ...extent }, job.watch));
  return { problem, ...extent, ...(observer && { observer }), ...(invariantPart && { invariantPart }), law };
}
