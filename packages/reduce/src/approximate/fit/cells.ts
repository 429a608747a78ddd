// The fit of one region: the squared error is integrated exactly over its part of each of the optimum's regions.
import { momentsOf, type Region } from "@polylaw/geometry";
import { add, type Matrix, multiply, type Worker, zeros } from "@polylaw/numerics";
import { Effort, Space } from "@polylaw/verify";
import { Gains, type Miss, type Moments } from "../gain.js";
import type { Demand } from "../guard/conditions.js";
import type { Guard } from "../guard/guard.js";
import { Warden } from "../guard/warden.js";
import type { Plant } from "../plant.js";
import type { Polytope } from "../polytopes.js";
import { FramedRegions } from "../regions.js";

export interface FittedCells {
  readonly plant: Plant;
  readonly guard: Guard;
  readonly regions: readonly Region[];
}

export interface FittedCell extends Polytope {
  readonly gain: Matrix | Miss;
  readonly demands: readonly Demand[];
  readonly moments: Moments;
  readonly restsAtOrigin: boolean;
}

/** Cells in which no gains will do, and why. */
export interface Blame {
  readonly cells: readonly number[];
  readonly condition: string;
}

export const cellWorker: Worker<FittedCells, Polytope, FittedCell> = ({ plant, guard, regions }, watch) => {
  const space = new Space(plant.states, new Effort(watch));
  const [warden, framed] = [new Warden(space, plant, guard), new FramedRegions(space, plant, regions)];
  const size = plant.states + 1;
  return (cell) => {
    const demands = warden.demandsOn(cell.rows);
    const gains = Gains.on(cell, plant.inputs, warden.mustRest, demands);
    const onPart = (region: number, corners: Matrix): Moments => {
      const points = momentsOf(corners, [...cell.rows, ...framed.atlas.sets[region].rows]);
      return { points, inputs: multiply(framed.gains[region], points) };
    };
    const moments = (gains.miss ? [] : framed.partsOf(cell.rows, onPart)).reduce(
      (sum, part) => ({ points: add(sum.points, part.points), inputs: add(sum.inputs, part.inputs) }),
      { points: zeros(size, size), inputs: zeros(plant.inputs, size) },
    );
    const restsAtOrigin = gains.basis.rows.length === plant.states;
    return { ...cell, gain: gains.miss ?? gains.nearest(moments), demands, moments, restsAtOrigin };
  };
};
