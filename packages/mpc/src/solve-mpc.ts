import type { Controller } from "@polylaw/controller";
import { Polyhedron } from "@polylaw/geometry";
import { intersection, range, type Vector, type Watch } from "@polylaw/numerics";
import {
  biasWarningOf,
  gatherIngredients,
  type Ingredients,
  type Job,
  lawOf,
  observerOf,
} from "@polylaw/optimum/internal";
import {
  centredProblem,
  delaysOf,
  type Horizon,
  hardConstraintsOf,
  layoutOf,
  normalFormOf,
  plannedHorizonOf,
  type ResolvedMpc,
} from "@polylaw/problem/internal";
import { checkModes } from "@polylaw/systems";
import { withFiniteHorizon } from "./infinite-horizon.js";
import { invariantPartOf } from "./invariant-part.js";
import { normCost } from "./norm-cost.js";
import { checkOccupied } from "./occupied.js";

export type Solved = Omit<Controller, "format" | "version">;

function checkHybrid({ problem, layout }: Ingredients, watch: Watch): void {
  const { model, domain } = problem;
  if (!("modes" in model)) return;
  const onState = hardConstraintsOf(problem).filter(({ isOnNext }) => isOnNext);
  const isFixed = (row: Vector): boolean => !row.slice(layout.states).some(Boolean);
  const { A, b } = intersection(...onState);
  const allowed = {
    A: A.filter(isFixed).map((row) => row.slice(0, layout.states)),
    b: b.filter((_, i) => isFixed(A[i])),
  };
  const starts = Polyhedron.fromConstraints({ ...domain, dimension: layout.length })
    .project(range(layout.states), watch)
    .facets(watch);
  const covering = { "the domain": starts, "constraints.x": allowed };
  checkModes(
    "model.modes",
    model.modes.map(({ region }) => region),
    { covering, dimension: layout.states, watch },
  );
}

/** Constraints at steps within the delay are dropped, which may be all of them. */
function droppedWarningOf(problem: ResolvedMpc): string | false {
  const { horizon, constraints } = problem;
  const { lead } = delaysOf(problem);
  const stated = (["x", "y"] as const).filter(
    (name) => constraints[name].b.length > 0 || layoutOf(problem).variableBounds.some(({ signal }) => signal === name),
  );
  return (
    horizon !== "infinite" &&
    lead > 0 &&
    horizon.constraints <= lead &&
    stated.length > 0 &&
    `horizon.constraints ends within the delay, so the constraints on ${stated.join(" and ")} hold at no step; it counts from now, so make it at least ${lead + 1}`
  );
}

function warningsOf(problem: ResolvedMpc): string[] {
  const { model } = problem;
  const isOutside =
    !!problem.setpoint &&
    !problem.tracking &&
    !normalFormOf(problem).isDriven &&
    centredProblem(problem).domain.b.some((bound) => bound < 0);
  const drifts = model.states && "f" in model;
  return [
    biasWarningOf(problem),
    droppedWarningOf(problem),
    isOutside && "the set point is outside the domain, so the loop cannot settle there",
    drifts &&
      "model.operatingPoint is not a steady state of the formulas, so their linearisation drifts; give only its u or its x, or a setpoint, to have one solved for",
  ].filter((warning) => typeof warning === "string");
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
  const problem = given.horizon === "infinite" ? await withFiniteHorizon(given, watch, maxRegions) : given;
  const ingredients = await gatherIngredients(problem, watch, normCost);
  checkHybrid(ingredients, watch);
  for (const warning of warningsOf(problem)) watch.warn(warning);
  if (ingredients.guarantee?.isOnlyForF64)
    watch.warn(
      "the constraints have no room for the margins that guarantee needs for the online solver in f32; for f32, use the explicit form, or shrink the domain",
    );
  return { ingredients, horizon: plannedHorizonOf(ingredients.problem) };
}

export async function solveMpc(given: ResolvedMpc, job: Job): Promise<Solved> {
  const { ingredients, horizon } = await prepareMpc(given, job);
  const { problem, modes } = ingredients;
  const observer = observerOf(problem, modes[0]);
  const { law, ...extent } = await lawOf(ingredients, horizon, job);
  const invariantPart =
    problem.disturbance && !problem.guarantee && (await invariantPartOf(problem, { law, ...extent }, job.watch));
  return { problem, ...extent, ...(observer && { observer }), ...(invariantPart && { invariantPart }), law };
}
