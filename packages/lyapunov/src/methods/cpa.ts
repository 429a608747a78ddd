// A continuous piecewise affine (CPA) Lyapunov function for a map that is given by formulas (Giesl and Hafstein).
import { dot, intersection, type Vector } from "@polylaw/numerics";
import { type Box, checkDefined } from "@polylaw/systems";
import { type ClosedLoopSystem, domainBoxOf, MAX_AXES } from "@polylaw/verify/internal";
import { rateOf } from "../cpa/candidate.js";
import { centreOf, equilibriumOf } from "../cpa/equilibrium.js";
import { regionFromLp } from "../cpa/lp.js";
import { regionFromRuns } from "../cpa/runs.js";
import { type Method, noneFound } from "../method.js";

/** Throws if a formula is found to have no value somewhere in the domain. */
export function checkMap(system: ClosedLoopSystem): void {
  const { map, formulas, limits } = system;
  if (!map || !formulas?.includes(null)) return;
  const { A, b } = intersection(...limits);
  const lowestCorner = (row: Vector, { min, max }: Box): Vector => row.map((entry, j) => (entry > 0 ? min : max)[j]);
  const mayHold = (box: Box): boolean => A.every((row, i) => dot(row, lowestCorner(row, box)) <= b[i]);
  checkDefined(map.next, map.names, domainBoxOf(system), mayHold);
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
  async propose(task) {
    const { system, options } = task;
    const box = domainBoxOf(system);
    const normalised = equilibriumOf(system, box);
    const centre = typeof normalised === "string" ? normalised : centreOf(normalised);
    if (typeof centre === "string") return noneFound(centre);
    const region = await (options.route === "lp" ? regionFromLp : regionFromRuns)(centre, box, task);
    return { rate: rateOf(centre), function: region.function };
  },
};
