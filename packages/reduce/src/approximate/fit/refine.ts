// Fits regions, and divides those for which no gain will do.

import type { VertexSpace } from "@polylaw/geometry/internal";
import {
  counted,
  identity,
  LimitError,
  type Matrix,
  REDUCTION_TOLERANCE,
  runnerOf,
  scaled,
} from "@polylaw/numerics/internal";
import { clippedParts } from "../clipping.js";
import type { Context } from "../context.js";
import { isViolation, type Violation } from "../gain.js";
import { showPlace } from "../plant.js";
import { boxAround, middleOf, type Polytope, polytopeOf } from "../polytopes.js";
import type { Budget } from "../task.js";
import { cellWorker, type FittedCell, type FittedCells, type InfeasibleCells } from "./cells.js";
import { bisected, continuousGains, meshOf } from "./continuous.js";

export const MAX_REGIONS = 20_000;
const MAX_ROUNDS = 60;

/** No region takes under 16 bytes. */
export const mostRegionsOf = (budget: Budget | undefined): number =>
  Math.min(MAX_REGIONS, Math.max(50, Math.ceil((budget?.bytes ?? Infinity) / 16)));

/** Halves a region across its longest side; or nothing, if it is too small. */
export function halves(space: VertexSpace, { rows, corners }: Polytope): Polytope[] | undefined {
  const { min, max } = boxAround(corners);
  const widths = max.map((high, j) => high - min[j]);
  const axis = widths.indexOf(Math.max(...widths));
  const middle = (min[axis] + max[axis]) / 2;
  const cut = [...identity(min.length)[axis], Math.abs(middle) < 1e-3 * widths[axis] ? 0 : -middle];
  const parts = [1, -1].flatMap((sign) => polytopeOf(space, [...rows, scaled(cut, sign)], 0) ?? []);
  return parts.length === 2 && widths[axis] > REDUCTION_TOLERANCE.splitSize ? parts : undefined;
}

/** The gains nearest a target that meet the invariance constraints on some cells, each divided until it has one. */
export async function fittedRegions(
  { space, plant, watch }: Context,
  first: readonly Polytope[],
  fit: Omit<FittedCells, "plant">,
  mostRegions: number,
): Promise<{ rows: Matrix; gain: Matrix }[]> {
  const run = runnerOf("regions fitted", cellWorker, { plant, ...fit }, watch);
  const { isContinuous } = fit;
  const fits = new Map<Polytope, FittedCell>();
  let shapes = first;
  for (let round = 0; ; round++) {
    const fresh = shapes.filter((shape) => !fits.has(shape));
    for (const [k, own] of (await run(fresh)).entries()) fits.set(fresh[k], { ...own, ...fresh[k] });
    const cells = shapes.map((shape) => fits.get(shape) as FittedCell);
    const missing = [...cells.keys()].filter((k) => isViolation(cells[k].gain));
    const found: Matrix[] | InfeasibleCells =
      missing.length > 0
        ? { cells: missing, condition: (cells[missing[0]].gain as Violation).condition }
        : isContinuous
          ? continuousGains(space, cells, plant.inputs, round > 0)
          : cells.map(({ gain }) => gain as Matrix);
    if (Array.isArray(found))
      return cells.flatMap((cell, k) =>
        cell.isClipped
          ? clippedParts(plant, cell, found[k]).flatMap(({ rows, gain }) => {
              const part = polytopeOf(space, rows, REDUCTION_TOLERANCE.clippedRadius);
              return part ? { rows: part.rows, gain } : [];
            })
          : { rows: cell.rows, gain: found[k] },
      );

    const parts = new Map(isContinuous ? [] : found.cells.map((k) => [k, halves(space, shapes[k])]));
    const stuck = found.cells.find((k) => parts.has(k) && !parts.get(k));
    const isFull = cells.length + found.cells.length > mostRegions;
    if (stuck !== undefined || round === MAX_ROUNDS || isFull) {
      const middle = middleOf(cells[stuck ?? found.cells[0]].corners);
      const limit = isFull ? counted(mostRegions, "region") : "splits";
      throw new LimitError(
        "iterations",
        `at its limit of ${limit}, in the region around ${showPlace(middle, plant)}, no gain ensures that ${found.condition}`,
      );
    }
    if (!isContinuous) shapes = shapes.flatMap((shape, k) => parts.get(k) ?? shape);
    else shapes = round === 0 ? meshOf(shapes) : bisected(shapes, found.cells);
  }
}
