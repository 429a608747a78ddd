// Values from runs, on a mesh that is refined where the check fails.
import { MAP_FAULTS } from "@polylaw/kernels";
import type { Box } from "@polylaw/systems";
import { halvingsFor, Refiner, refineEvenly } from "../meshes/refiner.js";
import type { Task } from "../method.js";
import { CpaCandidate, type Region } from "./candidate.js";
import type { Centre } from "./equilibrium.js";

/** By the number of states: the first grid, the share of the region of attraction that is enough, and the cells past which it stops. */
const PLANS = [
  { grid: 64, enough: 0.999, cells: 100_000 },
  { grid: 16, enough: 0.98, cells: 500_000 },
  { grid: 8, enough: 0.9, cells: 700_000 },
  { grid: 4, enough: 0.7, cells: 150_000 },
];
/** With most of the region of attraction proven, a finer mesh must gain this share of it. */
const MOST = 0.9;
const LEAST_GAIN = 0.005;
const MAX_FINENESS = 18;

/** Until each cell that fails is smaller than its distance from the equilibrium, by some halvings. */
async function refineFailing(candidate: CpaCandidate, refiner: Refiner, fineness: number, most: number): Promise<void> {
  const { mesh, watch } = candidate;
  const isCoarse = (cell: number, halvings: number): boolean =>
    2 ** (halvings - mesh.depths[cell] / mesh.axes) >
    Math.min(1, Math.max(candidate.centre.core.radius, mesh.greatest(cell, candidate.norms)));
  for (let cells = mesh.cells(); cells.length > 0 && mesh.cellCount < most; ) {
    await watch.pause({ stage: "cells", done: mesh.cellCount, total: most });
    const open = cells.filter((cell) => !candidate.isInCore(cell) && mesh.least(cell, candidate.values) < Infinity);
    const marked = open.filter((cell) => !candidate.converges(cell) && isCoarse(cell, fineness));
    const converging = open.filter((cell) => candidate.converges(cell));
    const { faults, culprits } = candidate.faultsOf(converging);
    const waiting: number[] = [];
    for (const [k, cell] of converging.entries()) {
      const rises = MAP_FAULTS[faults[k]] === "rises";
      const blamed = (rises ? [cell, culprits[k]] : faults[k] > 0 ? [cell] : []).filter((own) =>
        isCoarse(own, fineness + Number(rises)),
      );
      marked.push(...blamed);
      if (blamed.length > 0) waiting.push(cell);
    }
    const first = mesh.nodeCount;
    for (const cell of marked) if (mesh.cellCount < most) refiner.refine(cell);
    candidate.followRuns();
    cells = mesh.nodeCount > first ? [...waiting.filter((cell) => mesh.children[cell] < 0), ...mesh.cells(first)] : [];
  }
}

export async function regionFromRuns(centre: Centre, box: Box, { options, watch }: Task): Promise<Region> {
  const candidate = new CpaCandidate(centre, watch);
  const { mesh } = candidate;
  const plan = PLANS[mesh.axes - 1];
  const halvings = halvingsFor(options.grid ?? plan.grid, mesh);
  refineEvenly(mesh, halvings);
  candidate.followRuns();
  const [refiner, mostCells] = [new Refiner(mesh), Math.max(plan.cells, mesh.cellCount)];
  let best: Region | undefined;
  for (let fineness = halvings; ; fineness++) {
    await refineFailing(candidate, refiner, fineness, mostCells);
    const region = candidate.region(box);
    const gain = region.volume - (best?.volume ?? 0);
    if (!best || gain > 0) best = region;
    const isEnough =
      best.volume > plan.enough * region.attractedVolume ||
      (best.volume > MOST * region.attractedVolume && gain < LEAST_GAIN * region.attractedVolume);
    if (isEnough || 1.5 * mesh.cellCount > mostCells || fineness >= MAX_FINENESS) return best;
  }
}
