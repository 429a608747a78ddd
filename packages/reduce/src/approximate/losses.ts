// What an approximation gives up.

import { type Controller, evaluate, type ReducedController } from "@polylaw/controller";
import { momentsOf, rowsIn, VertexSpace, WorkLimit } from "@polylaw/geometry/internal";
import { memoryOf, overlaps } from "@polylaw/laws/internal";
import {
  addScaled,
  entrywise,
  filled,
  type Matrix,
  REDUCTION_TOLERANCE,
  type Vector,
} from "@polylaw/numerics/internal";
import { roundedUp } from "@polylaw/verify";
import { sumOf } from "../vectors.js";
import type { Context } from "./context.js";
import { differencesAt } from "./gain.js";
import { between, cornersOf, middleOf } from "./polytopes.js";
import { FramedRegions } from "./regions.js";
import { type Law, runsOf } from "./runs.js";
import { entriesOf } from "./tables/table.js";

const RUNS = 200;
/** Past this many parameters, a volume is sampled. */
const MOST_FOR_VOLUMES = 4;
const MOST_SAMPLED_CORNERS = 20_000;

export interface Figure<Value = number> {
  readonly value: Value;
  /** False if it comes from samples. */
  readonly proven: boolean;
}

export interface Losses {
  /** The share of the exact domain's volume. */
  readonly domainKept: Figure;
  /** For each input, in the user's units, the largest difference from the optimum's. */
  readonly inputError: Figure<Vector>;
  /** The shares by which the loop's cost is above the optimal loop's: over all runs, and in the worst. */
  readonly meanCostLost: Figure;
  readonly worstCostLost: Figure;
  /** The runs that these rest on; and those left out, since this loop left its domain where the optimal one did not. */
  readonly runs: number;
  readonly runsThatLeft: number;
}

/** To two digits, and never down. */
export const roundedBound = (bound: number): number => (bound > 0 ? roundedUp(bound) : 0);
const worstOf = (errors: Matrix, inputs: number): Vector =>
  errors.reduce((worst, own) => worst.map((most, i) => Math.max(most, Math.abs(own[i]))), filled(inputs));

/** In a run, it keeps what the controller hands on from step to step. */
function lawOf({ optimum, plant }: Context, controller: ReducedController): Law {
  const memories = new Map<number | undefined, number>();
  const stateAt = (point: Vector, run?: number): Vector =>
    optimum.parameterAt(point).toSpliced(-1, 1, ...filled(memoryOf(controller.law), memories.get(run) ?? 1));
  return (points, runs) => {
    const states = points.map((point, k) => stateAt(point, runs?.[k]));
    return evaluate(controller, states).map((found, k) => {
      if (runs && found?.memory !== undefined) memories.set(runs[k], found.memory);
      return found?.u.map((u, i) => u / plant.units[i]);
    });
  };
}

/** What the loop costs above the optimal one, from the last of some points of its domain. */
function costsOf({ plant, optimum }: Context, law: Law, kept: Matrix): Omit<Losses, "domainKept" | "inputError"> {
  const starts = kept.slice(-RUNS);
  const [costs, optimal] = [law, (points: Matrix) => optimum.inputsAt(points)].map(
    (each) => runsOf(plant, each, starts).costs,
  );
  const compared = [...starts.keys()].filter((k) => optimal[k] > 0 && costs[k] >= 0);
  const meanLost = sumOf(compared, (k) => costs[k]) / sumOf(compared, (k) => optimal[k]) - 1;
  const worstLost = compared.length > 0 ? Math.max(...compared.map((k) => costs[k] / optimal[k] - 1)) : NaN;
  return {
    meanCostLost: { value: meanLost, proven: false },
    worstCostLost: { value: worstLost, proven: false },
    runs: compared.length,
    runsThatLeft: costs.filter((cost, k) => Number.isNaN(cost) && optimal[k] > 0).length,
  };
}

/** The mean cost lost, as `lossesOf` gives it; or NaN, if less than the share `keep` of the samples is in the law's domain. */
export function meanLossOf(context: Context, controller: ReducedController, keep: number): number {
  const [{ samples }, law] = [context, lawOf(context, controller)];
  const answers = law(samples);
  const kept = samples.filter((_, k) => answers[k]);
  return kept.length < keep * samples.length ? NaN : costsOf(context, law, kept).meanCostLost.value;
}

/** `cells` are the approximation's own, if it has any, and `facets` its domain, if they do not tile it. */
export async function lossesOf(
  context: Context,
  controller: ReducedController,
  cells: Controller | undefined,
  facets?: Matrix,
): Promise<Losses> {
  const { plant, optimum, samples } = context;
  const { frame, units, states, inputs } = plant;
  const space = new VertexSpace(states, new WorkLimit(context.watch));
  const law = lawOf(context, controller);
  const own = entriesOf(context, cells?.law.regions ?? []);
  const answers = law(samples);
  const kept = samples.filter((_, k) => answers[k]);

  const exact = "controller" in optimum.reference ? optimum.reference.controller : undefined;
  const tilesOf = ({ feasibleSet, law: { regions } }: Controller): Matrix[] =>
    (feasibleSet ? [feasibleSet] : regions).map((set) => rowsIn(set, frame));
  const volumeOf = (tiles: readonly Matrix[]): number =>
    sumOf(tiles, (rows) => {
      const corners = cornersOf(space, rows);
      return corners.length > states ? momentsOf(corners, rows)[states][states] : 0;
    });
  const tiles = facets ? [facets] : cells && !overlaps(cells.law) && tilesOf(cells);
  const domainKept =
    exact && tiles && states <= MOST_FOR_VOLUMES
      ? { value: Math.min(1, Number((volumeOf(tiles) / volumeOf(tilesOf(exact))).toFixed(6))), proven: true }
      : { value: kept.length / samples.length, proven: false };

  const onRegions = (regions: FramedRegions): Matrix =>
    own.flatMap(({ rows, gain }) =>
      regions.partsOf(rows, (region, corners) => worstOf(differencesAt(corners, gain, regions.gains[region]), inputs)),
    );
  const atSamples = async (): Promise<Matrix> => {
    const corners = (cells ? own.map(({ rows }) => rows) : [facets as Matrix]).flatMap((rows) =>
      cornersOf(space, rows).map((corner, _, all) => between(corner, middleOf(all), REDUCTION_TOLERANCE.sampleInset)),
    );
    const points = [...kept, ...corners.filter((_, k) => k % Math.ceil(corners.length / MOST_SAMPLED_CORNERS) === 0)];
    const best = await optimum.inputsAtMany(points, context.watch);
    return law(points).flatMap((input, k) => (input && best[k] ? [addScaled(input, -1, best[k])] : []));
  };
  const errors = worstOf(
    exact && cells ? onRegions(new FramedRegions(space, plant, exact.law.regions)) : await atSamples(),
    inputs,
  );

  return {
    domainKept,
    inputError: { value: entrywise(errors, units).map(roundedBound), proven: !!(exact && cells) },
    ...costsOf(context, law, kept),
  };
}
