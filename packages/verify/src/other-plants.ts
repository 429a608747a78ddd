// A regulator's loop on plants other than its own model.
import type { Certificate, OnOtherPlants, OtherPlant } from "@polylaw/controller/internal";
import { within } from "@polylaw/numerics";
import { normalFormOf, originOf, type PlantSpec, type ResolvedMpc, realPlantOf } from "@polylaw/problem/internal";

/** The problem, with each of some models in place of its own. */
export function problemsOn(problem: ResolvedMpc, plants: readonly OtherPlant[]): ResolvedMpc[] {
  return plants.map((plant, k) => ({
    ...problem,
    model: within(`plants[${k}]`, () => realPlantOf(problem, plant as PlantSpec)).model,
  }));
}

/** Why no one Lyapunov function of the law's parameter can speak of a controller on some plants. */
export function whyNoCommonProof(problem: ResolvedMpc, plants: readonly OtherPlant[]): string | undefined {
  if (problem.sensors || normalFormOf(problem).isDriven)
    return "it needs a regulator that reads the state, with no measured disturbance or variable bound";
  const all = [problem, ...problemsOn(problem, plants)];
  if (all.some(({ model }) => model.delay || "modes" in model)) return "it needs plants with no delay and no modes";
  // Hidden states are the same in two plants only if they give the same outputs.
  const hasOutputs = problem.constraints.y.b.length > 0 || all.some(({ model }) => model.hiddenStates);
  const textOf = (own: ResolvedMpc): string =>
    JSON.stringify([originOf(own), hasOutputs && [own.model.C, own.model.D]]);
  return all.every((own) => textOf(own) === textOf(problem))
    ? undefined
    : "it needs plants with the controller's operating point, and its outputs where those are constrained or the states are hidden";
}

/** What a stored certificate says of its plants. Its structure need not have been checked. */
export const otherPlantsOf = (certificate: OnOtherPlants | undefined): readonly OtherPlant[] | undefined =>
  certificate?.vertices ?? certificate?.plants;

/** Whether V is one quadratic on one polytope. Only then does a proof at some vertices hold between them. */
export const isConvex = (certificate: Certificate): boolean =>
  certificate.claim === "converges" &&
  certificate.function.kind === "pieces" &&
  certificate.function.pieces.length === 1;
