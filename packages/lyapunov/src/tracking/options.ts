// What a user may say of a claim of tracking.
import type { OnOtherPlants, OtherPlant } from "@polylaw/controller/internal";
import { InputError, type Watch, within } from "@polylaw/numerics";
import { hasKey, type PlantSpec, type ResolvedMpc, realPlantOf } from "@polylaw/problem/internal";
import type { Box } from "@polylaw/systems";

export interface TrackingOptions {
  /** The boxes to prove. Any that is left out is searched for. */
  readonly setpoints?: Box;
  readonly measured?: Box;
  readonly load?: Box;
  readonly states?: Box;
  /** Proves the controller on each of these plants, and not on its own model. */
  readonly plants?: readonly PlantSpec[];
}

/** The plants that a file states: its `model`, or that with each of its `vertices`. */
export function plantSpecsOf(spec: PlantSpec): PlantSpec[] {
  if (!hasKey(spec?.model, "vertices")) return [spec];
  const { vertices, ...model } = spec.model ?? {};
  if (!Array.isArray(vertices) || vertices.length === 0)
    throw new InputError("model.vertices", "must be a list of one or more models");
  return vertices.map((own) => ({ ...spec, model: { ...model, ...(hasKey(own, "A") ? own : { A: own }) } }));
}

/** The plants as a certificate states them. */
export function plantsOf(problem: ResolvedMpc, { plants: given }: TrackingOptions, watch: Watch): OnOtherPlants {
  if (given === undefined) return {};
  if (!Array.isArray(given) || given.length === 0)
    throw new InputError("plants", "must be a list of one or more plants");
  const plants = given.flatMap((spec, k) =>
    within(`plants[${k}]`, () => plantSpecsOf(spec).map((own) => realPlantOf(problem, own, watch.warn))),
  );
  const stored: OtherPlant[] = JSON.parse(JSON.stringify(plants.map(({ model, measured }) => ({ model, measured }))));
  return given.some((spec) => hasKey(spec.model, "vertices")) ? { vertices: stored } : { plants: stored };
}
