// The fit of one box's gain, by least squares under the invariance constraints.

import { VertexSpace, WorkLimit } from "@polylaw/geometry/internal";
import {
  addScaled,
  largest,
  type Matrix,
  NumericalError,
  norm,
  REDUCTION_TOLERANCE,
  type Vector,
  type Watch,
} from "@polylaw/numerics/internal";
import { sumOf } from "../../vectors.js";
import type { Context } from "../context.js";
import type { PointConstraint } from "../contractive/conditions.js";
import { InvarianceConstraints } from "../contractive/invariance.js";
import type { ContractiveSet } from "../contractive/set.js";
import { Gains, momentsOfSamples, type Sample, type Violation } from "../gain.js";
import { Optimum, type Reference } from "../optimum.js";
import { inputAt, type Plant } from "../plant.js";
import { holds, middleOf, type Polytope, pointsToward, polytopeOf, spreadOut } from "../polytopes.js";
import type { BoxJob, Fitted } from "./tree.js";

/** With more corners than this, a fit takes only some. */
const MOST_CORNERS = 16;
const MOST_TURNS = 6;
const MET_WEIGHT = 1e-4;
/** How much a box's own points count toward its loss, as against one step of a run. */
const IDLE_WEIGHT = 0.02;

/** What the jobs share. */
export interface BoxFitData {
  readonly plant: Plant;
  readonly reference: Reference;
  readonly contractive: ContractiveSet;
  readonly visits: readonly Sample[];
}

export const fitDataOf = (contractive: ContractiveSet, { plant, optimum, visits }: Context): BoxFitData => ({
  plant,
  reference: optimum.reference,
  contractive,
  visits,
});

/** A box in which some gain meets the constraints, with what it should come near. */
export interface Posed {
  readonly cell: Polytope;
  readonly constraints: readonly PointConstraint[];
  readonly gains: Gains;
  /** At its corners, its middle, and between; and where runs pass. Each input is the allowed one nearest the optimum's. */
  readonly own: readonly Sample[];
  readonly passing: readonly Sample[];
}

const weightOf = (samples: readonly Sample[]): number => sumOf(samples, ({ weight }) => weight);

export class BoxFitter {
  readonly optimum: Optimum;
  readonly space: VertexSpace;
  private readonly invariance: InvarianceConstraints;
  private readonly contractive: ContractiveSet;
  private readonly visits: readonly Sample[];

  constructor({ plant, reference, contractive, visits }: BoxFitData, watch: Watch) {
    this.space = new VertexSpace(plant.states, new WorkLimit(watch));
    this.optimum = new Optimum(reference, plant);
    this.invariance = new InvarianceConstraints(this.space, plant, contractive, true);
    this.contractive = contractive;
    this.visits = visits
      .filter(({ point }) => holds(contractive.facets, point))
      .map((visit) => ({ ...visit, input: this.invariance.allowed(visit.point, visit.input) }));
  }

  pose({ rows }: BoxJob): Posed | Violation {
    const { space, invariance, optimum } = this;
    const cell = polytopeOf(space, [...rows, ...this.contractive.facets], 0) as Polytope;
    const constraints = invariance.constraintsOn(cell.rows);
    const gains = Gains.on(cell, optimum.plant.inputs, invariance.mustBeZero, constraints);
    if (gains.violation) return gains.violation;
    const middle = middleOf(cell.corners);
    const corners = spreadOut(cell.corners, MOST_CORNERS);
    const points = pointsToward(middle, corners);
    const own = optimum
      .inputsAt(points)
      .flatMap((input, k) =>
        input
          ? { point: points[k], input: invariance.allowed(points[k], input), weight: k % 2 || k === 0 ? 3 : 1 }
          : [],
      );
    if (own.length === 0) throw new NumericalError("the optimum could not be found in a box of its domain");
    return { cell, constraints, gains, own, passing: this.visits.filter(({ point }) => holds(rows, point, 0)) };
  }

  /** The error is the largest at the box's own points, as a share of the input's size. */
  fit({ gains, own, passing }: Posed): Fitted {
    const { plant } = this.optimum;
    const scale = Math.max(IDLE_WEIGHT, 0.2 * weightOf(passing)) / weightOf(own);
    const samples = [...own.map((sample) => ({ ...sample, weight: scale * sample.weight })), ...passing];
    const errorAt = (gain: Matrix, { point, input }: Sample): Vector =>
      addScaled(inputAt(gain, point, plant), -1, input);
    const lossOf = (gain: Matrix): number =>
      sumOf(samples, (sample) => sample.weight * norm(errorAt(gain, sample)) ** 2);

    // Where the optimum saturates, a gain that passes the bound has no error. So such samples lose weight, in turns.
    const { min, max } = plant.bounds;
    const [low, high] = [min[0] + REDUCTION_TOLERANCE.inputBound, max[0] - REDUCTION_TOLERANCE.inputBound];
    const isSaturated = ({ input }: Sample): boolean => plant.inputs === 1 && (input[0] < low || input[0] > high);
    const fitWithout = (isMet: (sample: Sample) => boolean): { gain: Matrix; loss: number } => {
      const weighed = samples.map((sample) =>
        isSaturated(sample) && isMet(sample) ? { ...sample, weight: MET_WEIGHT * sample.weight } : sample,
      );
      const gain = gains.nearest(momentsOfSamples(weighed));
      return { gain, loss: lossOf(gain) };
    };
    let best = fitWithout(() => false);
    for (let turn = 0; turn < MOST_TURNS && best.loss > 1e-20 && samples.some(isSaturated); turn++) {
      const { gain } = best;
      const again = fitWithout((sample) => Math.abs(errorAt(gain, sample)[0]) < 1e-9);
      if (again.loss > 0.97 * best.loss) break;
      best = again;
    }
    return { ...best, error: largest(own.flatMap((sample) => errorAt(best.gain, sample))) };
  }
}
