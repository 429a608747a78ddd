// The fit of one box under a guard.
import { addScaled, apply, dot, largest, type Matrix, type Vector, type Watch } from "@polylaw/numerics";
import { Effort, Space } from "@polylaw/verify";
import { isMiss, type Miss, momentsOfSamples, restingGain, type Sample } from "../gain.js";
import type { Demand } from "../guard/conditions.js";
import { type Guard, Warden } from "../guard/guard.js";
import { Optimum, type Reference } from "../optimum.js";
import type { Plant } from "../plant.js";
import { between, holds, middleOf, type Polytope, polytopeOf } from "../polytopes.js";
import type { Study } from "../study.js";
import type { BoxJob, Fitted } from "./tree.js";

/** With more corners than this, a fit takes only some. */
const MOST_CORNERS = 80;
/** How much a box's own points count toward its loss, as against one step of a run. */
const IDLE_WEIGHT = 0.02;

/** What the jobs share. */
export interface GuardedBoxes {
  readonly plant: Plant;
  readonly reference: Reference;
  readonly guard: Guard;
  readonly visits: readonly Sample[];
}

export const sharedUnder = (guard: Guard, { plant, optimum, visits }: Study): GuardedBoxes => ({
  plant,
  reference: optimum.reference,
  guard,
  visits,
});

/** A box, with what its gain must meet and should come near. */
export interface Posed {
  readonly cell: Polytope;
  readonly demands: readonly Demand[];
  /** At its corners, its middle, and between; and where runs pass. Each input is the allowed one nearest the optimum's. */
  readonly own: readonly Sample[];
  readonly passing: readonly Sample[];
}

const errorAt = (gain: Matrix, { point, input }: Sample): Vector => addScaled(apply(gain, point), -1, input);
const weightOf = (samples: readonly Sample[]): number => samples.reduce((sum, { weight }) => sum + weight, 0);

export class GuardedFitter {
  readonly optimum: Optimum;
  readonly warden: Warden;
  private readonly space: Space;
  private readonly guard: Guard;
  private readonly visits: readonly Sample[];

  constructor({ plant, reference, guard, visits }: GuardedBoxes, watch: Watch) {
    this.space = new Space(plant.states, new Effort(watch));
    this.optimum = new Optimum(reference, plant);
    this.warden = new Warden(this.space, plant, guard);
    this.guard = guard;
    this.visits = visits
      .filter(({ point }) => holds(guard.walls, point))
      .map((visit) => ({ ...visit, input: this.warden.allowed(visit.point, visit.input) }));
  }

  pose({ rows }: BoxJob): Posed {
    const { space, warden, optimum } = this;
    const cell = polytopeOf(space, [...rows, ...this.guard.walls], 0) as Polytope;
    const middle = middleOf(cell.corners);
    const stride = Math.ceil(cell.corners.length / MOST_CORNERS);
    const corners = cell.corners.filter((_, k) => k % stride === 0);
    const points = [
      middle,
      ...corners.flatMap((corner) => [0.5, 1 - 1e-6].map((share) => between(middle, corner, share))),
    ];
    const own = optimum
      .inputsAt(points)
      .flatMap((input, k) =>
        input ? { point: points[k], input: warden.allowed(points[k], input), weight: k % 2 || k === 0 ? 3 : 1 } : [],
      );
    return {
      cell,
      demands: warden.demandsOn(cell.rows),
      own,
      passing: this.visits.filter(({ point }) => holds(rows, point, 0)),
    };
  }

  /** The error is the largest at the box's own points, as a share of the input's size. */
  fit({ cell, demands, own, passing }: Posed): Fitted | Miss {
    const scale = Math.max(IDLE_WEIGHT, 0.2 * weightOf(passing)) / weightOf(own);
    const samples = [...own.map((sample) => ({ ...sample, weight: scale * sample.weight })), ...passing];
    const { gain } = restingGain(cell, this.warden.mustRest, demands, momentsOfSamples(samples));
    if (isMiss(gain)) return gain;
    const squareAt = (sample: Sample): number => dot(errorAt(gain, sample), errorAt(gain, sample));
    return {
      gain,
      error: largest(own.flatMap((sample) => errorAt(gain, sample))),
      loss: samples.reduce((sum, sample) => sum + sample.weight * squareAt(sample), 0),
    };
  }
}
