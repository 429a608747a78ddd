// Near the origin, any fixed tolerance would hide a difference that ends convergence.

import { type Controller, prepare } from "@polylaw/controller";
import { rowsIn } from "@polylaw/geometry/internal";
import { dotSize, filled, largest, scaled } from "@polylaw/numerics";
import { depthOf } from "../pieces/origin.js";
import type { NormalisedLaw, View } from "./normalised-law.js";

/** Each view is wider than what the one before it would miss. */
const ZOOMS = [1e-7, 1e-14];

/** Ever smaller boxes around the origin, if the optimum is one linear gain there. */
export function viewsOfOrigin({
  optimum,
  frame,
  units,
  reach,
}: Pick<NormalisedLaw, "optimum" | "frame" | "units" | "reach">): (View & { optimum: Controller })[] {
  const around = { centre: filled(frame.centre.length), halfWidth: frame.halfWidth };
  const depthIn = (region: Controller["law"]["regions"][number]): number =>
    region.b.some((bound) => bound <= 0) ? 0 : Math.min(1, ...rowsIn(region, around).map(depthOf));
  const central = prepare(optimum).law.regions.find((region) => depthIn(region) > reach);
  if (!central || largest(central.g) > 0) return [];
  return ZOOMS.map((zoom) => {
    const share = zoom * depthIn(central);
    const halfWidth = scaled(frame.halfWidth, share);
    return {
      optimum: { ...optimum, law: { kind: "regions", regions: [central] } },
      frame: { ...around, halfWidth },
      units: units.map((unit, i) => dotSize(central.F[i], halfWidth) || unit * share),
    };
  });
}
