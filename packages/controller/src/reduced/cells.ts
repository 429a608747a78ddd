// The affine pieces that a proof about a controller speaks of.

import { blocksOf, domainOf, isSolved, kindOf, overlaps, type RegionLaw } from "@polylaw/laws/internal";
import { filled, zeros } from "@polylaw/numerics";
import { type Controller, isApproximate, type ReducedController } from "../controller.js";
import { optimumOf } from "./check.js";
import { prepareReduction } from "./prepared.js";

function ownCells(given: ReducedController, slack: number): Controller | undefined {
  const prepared = prepareReduction({ ...given });
  const { controller, partition, parameters, inputs } = prepared;
  // What the file says of its domain is not trusted.
  const { reduction: _, feasibleSet: __, invariantPart: ___, law, ...head } = controller;
  if (isSolved(law)) return undefined;
  if (overlaps(law)) return { ...head, law: law as RegionLaw };
  const [own, domain] = [kindOf(law).cells?.(law, prepared, slack), domainOf(law)];
  const cells = own ?? blocksOf(law, inputs).flatMap((block) => block.regions?.(partition.frame) ?? []);
  const value = { P: zeros(parameters, parameters), q: filled(parameters), r: 0 };
  return {
    ...head,
    ...(own && domain.length === 1 && { feasibleSet: domain[0] }),
    law: { kind: "regions", regions: cells.map(({ A, b, F, g }) => ({ A, b, F, g, value })) },
  };
}

/** An exact law's critical regions, if it holds them; or an approximation's own cells, if it has any. Boxes overlap by the slack. */
export const cellsOf = (given: unknown, slack = 0): Controller | undefined =>
  isApproximate(given) ? ownCells(given as ReducedController, slack) : optimumOf(given);
