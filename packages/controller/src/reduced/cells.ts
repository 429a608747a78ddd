// The affine pieces that a proof about a controller speaks of.
import { Cell, toCellRows } from "@polylaw/geometry";
import { type Frame, filled, intersection, largest, scaled, zeros } from "@polylaw/numerics";
import type { Controller } from "../controller.js";
import type { InputLimits } from "../input-limits.js";
import { partsOfBoxes } from "./boxes.js";
import { optimumOf } from "./check.js";
import { type GainRegion, isApproximate, type MergedLaw, type ReducedController } from "./laws.js";
import { prepareReduction } from "./prepared.js";

/** The parts of a cell in which an input is beyond one of its bounds, and so is clipped to it, and in which it is not. */
function clippedAt(cell: GainRegion, input: number, bound: number, sign: 1 | -1, frame: Frame): GainRegion[] {
  const { F, g } = cell;
  const clipped = { F: F.with(input, filled(frame.centre.length)), g: g.with(input, bound) };
  if (!Number.isFinite(bound)) return [cell];
  if (largest(F[input]) === 0) return [sign * g[input] > sign * bound ? { ...cell, ...clipped } : cell];
  const [within, beyond] = [sign, -sign].map((side) =>
    Cell.from(toCellRows(intersection(cell, { A: [scaled(F[input], side)], b: [side * (bound - g[input])] }), frame)),
  );
  if (!within || !beyond) return [beyond ? { ...cell, ...clipped } : cell];
  return [
    { ...within.inUnits(frame), F, g },
    { ...beyond.inUnits(frame), ...clipped },
  ];
}

const clippedCells = (cells: readonly GainRegion[], { min, max }: InputLimits, frame: Frame): readonly GainRegion[] =>
  min.reduce(
    (parts, low, i) =>
      parts
        .flatMap((cell) => clippedAt(cell, i, low, -1, frame))
        .flatMap((cell) => clippedAt(cell, i, max[i], 1, frame)),
    cells,
  );

function ownCells(given: ReducedController, slack: number): Controller | undefined {
  const { controller, partition, parameters, limits } = prepareReduction({ ...given });
  // What the file says of its domain is not trusted.
  const { reduction: _, feasibleSet: __, invariantPart: ___, law, ...head } = controller;
  if (law.kind === "interpolation") return undefined;
  if (law.kind === "candidates") return { ...head, law };
  const cells =
    law.kind === "boxes"
      ? clippedCells(partsOfBoxes(law, partition.frame, slack), limits, partition.frame)
      : (law as MergedLaw).regions;
  const value = { P: zeros(parameters, parameters), q: filled(parameters), r: 0 };
  return {
    ...head,
    ...(law.kind === "boxes" && law.domain.length === 1 && { feasibleSet: law.domain[0] }),
    law: { kind: "regions", regions: cells.map(({ A, b, F, g }) => ({ A, b, F, g, value })) },
  };
}

/** An exact law's critical regions, if it holds them; or an approximation's own cells, if it has any. Boxes overlap by the slack. */
export const cellsOf = (given: unknown, slack = 0): Controller | undefined =>
  isApproximate(given) ? ownCells(given as ReducedController, slack) : optimumOf(given);
