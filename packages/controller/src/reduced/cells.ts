// The affine pieces that a proof about a controller speaks of.
import { filled, zeros } from "@polylaw/numerics";
import type { Controller } from "../controller.js";
import { cellsOfBoxes } from "./boxes.js";
import { optimumOf } from "./check.js";
import { isApproximate, type MergedLaw, type ReducedController } from "./laws.js";
import { prepareReduction } from "./prepared.js";

function ownCells(given: ReducedController): Controller {
  const { controller, partition, parameters } = prepareReduction({ ...given });
  // What the file says of its domain is not trusted.
  const { reduction: _, feasibleSet: __, invariantPart: ___, law, ...head } = controller;
  const cells = law.kind === "boxes" ? cellsOfBoxes(law, partition.frame) : (law as MergedLaw).regions;
  const value = { P: zeros(parameters, parameters), q: filled(parameters), r: 0 };
  return {
    ...head,
    ...(law.kind === "boxes" && law.domain.length === 1 && { feasibleSet: law.domain[0] }),
    law: { kind: "regions", regions: cells.map(({ A, b, F, g }) => ({ A, b, F, g, value })) },
  };
}

/** An exact law's critical regions, if it holds them; or an approximation's own cells, with no cost. */
export const cellsOf = (given: unknown): Controller | undefined =>
  isApproximate(given) ? ownCells(given as ReducedController) : optimumOf(given);
