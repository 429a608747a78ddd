// What a user may say of a claim of tracking.
import type { OtherPlant } from "@polylaw/controller/internal";
import { InputError, type Watch, within } from "@polylaw/numerics";
import { type PlantSpec, type ResolvedMpc, realPlantOf } from "@polylaw/problem/internal";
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

export function plantsOf(problem: ResolvedMpc, { plants }: TrackingOptions, watch: Watch): OtherPlant[] | undefined {
  if (plants === undefined) return undefined;
  if (!Array.isArray(plants) || plants.length === 0)
    throw new InputError("plants", "must be a list of one or more plants");
  return plants.map((spec, k) => {
    const { model, measured } = within(`plants[${k}]`, () => realPlantOf(problem, spec, watch.warn));
    return JSON.parse(JSON.stringify({ model, measured }));
  });
}
