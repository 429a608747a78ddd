// A continuous, piecewise affine function for a map that is given by formulas (Giesl and Hafstein).
import { dot, intersection } from "@polylaw/numerics/internal";
import { type Box, checkDefined } from "@polylaw/systems";
import { domainBoxOf, MAX_AXES } from "@polylaw/verify";
import type { ClosedLoopSystem } from "@polylaw/verify/internal";
import { centreOf, equilibriumOf } from "../cpa/equilibrium.js";
import { regionFromLp } from "../cpa/lp.js";
import { regionFromRuns } from "../cpa/runs.js";
import { rateOf } from "../cpa/terrain.js";
import { type Method, noneFound } from "../method.js";

/** Throws if a formula is found to have no value somewhere in the domain. */
export function checkMap(subject: ClosedLoopSystem): void {
  const { map, formulas, limits } = subject;
  if (!map || !formulas?.includes(null)) return;
  const { A, b } = intersection(...limits);
  const mayHold = ({ min, max }: Box): boolean =>
    A.every(
      (row, i) =>
        dot(
          row,
          row.map((entry, j) => (entry > 0 ? min : max)[j]),
        ) <= b[i],
    );
  checkDefined(map.next, map.names, domainBoxOf(subject), mayHold);
}

export const cpa: Method = {
  whyNot: ({ map, isHomogeneous, isDisturbed, states }) =>
    !map || isDisturbed
      ? "it needs the formulas of a map, with no disturbance"
      : isHomogeneous
        ? "a linear map is proven on the whole space by the others"
        : states > MAX_AXES
          ? `it takes up to ${MAX_AXES} states`
          : undefined,
  async propose({ subject, options: { route, grid }, watch }) {
    const box = domainBoxOf(subject);
    const framed = equilibriumOf(subject, box);
    const centre = typeof framed === "string" ? framed : centreOf(framed);
    if (typeof centre === "string") return noneFound(centre);
    const region = await (route === "lp" ? regionFromLp : regionFromRuns)(centre, box, grid, watch);
    return { rate: rateOf(centre), function: region.function };
  },
};
