// The fit of one region. The squared error is integrated exactly over its part of each of a law's regions; or is summed
// over its corners, where a QP gives the optimum.

import { momentsOf, VertexSpace, WorkLimit } from "@polylaw/geometry/internal";
import type { GainRegion } from "@polylaw/laws/internal";
import { add, type Matrix, multiply, NumericalError, portable, zeros } from "@polylaw/numerics";
import type { PointConstraint } from "../contractive/conditions.js";
import { InvarianceConstraints } from "../contractive/invariance.js";
import type { ContractiveSet } from "../contractive/set.js";
import { Gains, type Moments, momentsOfSamples, type Violation } from "../gain.js";
import { Optimum, type Program } from "../optimum.js";
import type { Plant } from "../plant.js";
import type { Polytope } from "../polytopes.js";
import { FramedRegions } from "../regions.js";

export interface FittedCells {
  readonly plant: Plant;
  readonly contractive: ContractiveSet;
  /** If not, a single input's gain may be clipped, in a cell where no other will do. */
  readonly isContinuous?: boolean;
  readonly target: { readonly regions: readonly GainRegion[] } | { readonly program: Program };
}

export interface FittedCell extends Polytope {
  readonly gain: Matrix | Violation;
  readonly constraints: readonly PointConstraint[];
  readonly moments: Moments;
  readonly isZeroAtOrigin: boolean;
  readonly isClipped: boolean;
}

/** Cells in which no gains will do, and why. */
export interface InfeasibleCells {
  readonly cells: readonly number[];
  readonly condition: string;
}

const nothing = ({ states, inputs }: Plant): Moments => ({
  points: zeros(states + 1, states + 1),
  inputs: zeros(inputs, states + 1),
});

function integrated(space: VertexSpace, plant: Plant, regions: readonly GainRegion[]): (cell: Polytope) => Moments {
  const framed = new FramedRegions(space, plant, regions);
  return ({ rows }) => {
    const onPart = (region: number, corners: Matrix): Moments => {
      const points = momentsOf(corners, [...rows, ...framed.index.sets[region].rows]);
      return { points, inputs: multiply(framed.gains[region], points) };
    };
    const parts = [nothing(plant), ...framed.partsOf(rows, onPart)];
    const total = (key: keyof Moments): Matrix => parts.map((part) => part[key]).reduce(add);
    return { points: total("points"), inputs: total("inputs") };
  };
}

function atCorners(optimum: Optimum): (cell: Polytope) => Moments {
  return ({ corners }) => {
    const samples = optimum.atCorners(corners).map((sample) => ({ ...sample, weight: 1 }));
    if (samples.length === 0) throw new NumericalError("the optimum could not be found in a region of its domain");
    return momentsOfSamples(samples);
  };
}

export const cellWorker = portable<FittedCells, Polytope, FittedCell>(
  "reduce/cells",
  ({ plant, contractive, target, isContinuous }, watch) => {
    const space = new VertexSpace(plant.states, new WorkLimit(watch));
    const invariance = new InvarianceConstraints(space, plant, contractive);
    let lenient: InvarianceConstraints | undefined;
    const momentsOn =
      "regions" in target ? integrated(space, plant, target.regions) : atCorners(new Optimum(target, plant));
    return (cell) => {
      let constraints = invariance.constraintsOn(cell.rows);
      let gains = Gains.on(cell, plant.inputs, invariance.mustBeZero, constraints);
      const isClipped = !!gains.violation && !isContinuous && plant.inputs === 1;
      if (isClipped) {
        lenient ??= new InvarianceConstraints(space, plant, contractive, true);
        constraints = lenient.constraintsOn(cell.rows);
        gains = Gains.on(cell, plant.inputs, invariance.mustBeZero, constraints);
      }
      const moments = gains.violation ? nothing(plant) : momentsOn(cell);
      const isZeroAtOrigin = gains.basis.rows.length === plant.states;
      const gain = gains.violation ?? gains.nearest(moments);
      return { ...cell, gain, constraints, moments, isZeroAtOrigin, isClipped };
    };
  },
);
