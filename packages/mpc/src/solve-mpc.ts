import type { Controller } from "@polylaw/controller";
import { Polyhedron } from "@polylaw/geometry";
import { intersection, multiply, range, type Watch } from "@polylaw/numerics";
import { gatherIngredients, type Ingredients, type Job, lawOf, observerOf } from "@polylaw/optimum/internal";
import { type Horizon, isHard, type ResolvedMpc } from "@polylaw/problem/internal";
import { checkModes } from "@polylaw/systems";
import { withFiniteHorizon } from "./infinite-horizon.js";
import { invariantPartOf } from "./invariant-part.js";
import { normCost } from "./norm-cost.js";
import { checkOccupied } from "./occupied.js";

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
  const ingredients = await gatherIngredients(problem, watch, normCost);
  checkHybrid(ingredients, watch);
  return { ingredients, horizon: problem.horizon };
}

export async function solveMpc(given: ResolvedMpc, job: Job): Promise<Solved> {
  const { ingredients, horizon } = await prepareMpc(given, job);
  const { problem, modes } = ingredients;
  const observer = observerOf(problem, modes[0]);
  const { law, ...extent } = await lawOf(ingredients, horizon, job);
  const invariantPart = problem.disturbance && (await invariantPartOf(problem, { law, ...extent }, job.watch));
  return { problem, ...extent, ...(observer && { observer }), ...(invariantPart && { invariantPart }), law };
}
