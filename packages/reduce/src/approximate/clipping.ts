// A single input's gain may pass its bounds and be clipped. These are the parts of a cell on which it is then affine.
import { addScaled, dot, type Matrix, REDUCTION_TOLERANCE, scaled } from "@polylaw/numerics/internal";
import { originOf, type Plant } from "./plant.js";
import { type Polytope, withUnitNormal } from "./polytopes.js";

/** Some may be empty. A gain that keeps its bounds has one part, the cell. */
export function clippedParts(
  plant: Plant,
  { rows, corners }: Polytope,
  gain: Matrix,
): Record<"rows" | "gain", Matrix>[] {
  const one = originOf(plant);
  const passed = (plant.inputs === 1 ? [-1, 1] : []).flatMap((sign) => {
    const [bound] = plant.bounds[sign > 0 ? "max" : "min"];
    const excess = scaled(addScaled(gain[0], -bound, one), sign);
    return corners.some((corner) => dot(excess, corner) > REDUCTION_TOLERANCE.inputBound)
      ? { within: withUnitNormal(excess), gain: [scaled(one, bound)] }
      : [];
  });
  return [
    { rows: [...rows, ...passed.map(({ within }) => within)], gain },
    ...passed.map((part) => ({ rows: [...rows, scaled(part.within, -1)], gain: part.gain })),
  ];
}
