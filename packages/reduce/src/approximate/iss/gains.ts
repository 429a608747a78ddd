// The optimal loop's ISS gains. With W the optimal cost, or the root of a quadratic one, a step with an error e
// on its input changes W by at most sigma |e| - gamma |x|. So W decreases while |e| < (gamma / sigma) |x|.

import type { Controller } from "@polylaw/controller";
import { pack, type Quadratic, quadraticAt, type VertexSpace } from "@polylaw/geometry/internal";
import {
  addScaled,
  apply,
  combine,
  entrywise,
  largest,
  type Matrix,
  norm,
  REDUCTION_TOLERANCE,
  type Vector,
} from "@polylaw/numerics/internal";
import { sumOf, withOpposites } from "../../vectors.js";
import { nextPoint, type Plant, type PlantMode } from "../plant.js";
import { cornersOf, holds, middleOf, pointsToward } from "../polytopes.js";
import { FramedRegions } from "../regions.js";

const { membership } = REDUCTION_TOLERANCE;

export class IssGains {
  readonly regions: FramedRegions;
  /** For each region, the most that W rises for a unit of error that ends in it. */
  readonly sigmas: Vector;
  private readonly plant: Plant;
  private readonly values: readonly Quadratic[];
  private readonly isQuadratic: boolean;
  private readonly isEuclidean: boolean;

  constructor(space: VertexSpace, plant: Plant, { problem, law }: Controller, isEuclidean: boolean) {
    this.plant = plant;
    this.regions = new FramedRegions(space, plant, law.regions);
    this.values = law.regions.map(({ value }) => value);
    this.isQuadratic = "model" in problem && problem.cost.norm === 2;
    this.isEuclidean = isEuclidean;
    const slopesIn = (k: number, rows: Matrix): Vector =>
      this.awayFromOrigin(cornersOf(space, rows)).flatMap((point) =>
        plant.modes.map((mode) => this.slopeAt(k, point, mode)),
      );
    this.sigmas = this.regions.index.sets.map(({ rows }, k) => largest(slopesIn(k, rows)));
  }

  sizeOf(point: Vector): number {
    return (this.isEuclidean ? norm : largest)(point.slice(0, -1));
  }

  private awayFromOrigin(points: Matrix): Matrix {
    return points.filter((point) => this.sizeOf(point) > REDUCTION_TOLERANCE.origin);
  }

  private stateAt(point: Vector): Vector {
    return entrywise(this.plant.frame.halfWidth, point);
  }

  private heightIn(region: number, point: Vector): number {
    const value = Math.max(0, quadraticAt(this.values[region], this.stateAt(point)));
    return this.isQuadratic ? Math.sqrt(value) : value;
  }

  private slopeAt(region: number, point: Vector, { next }: PlantMode): number {
    const { P, q } = this.values[region];
    const { states, frame } = this.plant;
    const gradient = entrywise(addScaled(q, 2, apply(P, this.stateAt(point))), frame.halfWidth);
    const onInput = combine(gradient, next.slice(0, states)).slice(states + 1);
    const slope = this.isEuclidean ? norm(onInput) : sumOf(onInput, Math.abs);
    return this.isQuadratic ? slope / (2 * this.heightIn(region, point) || Infinity) : slope;
  }

  /** W; infinite outside the domain. */
  heightAt(point: Vector): number {
    const { index } = this.regions;
    const [min, max] = [-membership, membership].map((side) => point.map((entry) => entry + side));
    const near = index.near({ min, max });
    const heights = near
      .filter((k) => holds(index.sets[k].rows, point, membership))
      .map((k) => this.heightIn(k, point));
    return heights.length > 0 ? Math.min(...heights) : Infinity;
  }

  /** The least decrease of W for the state's size, at a part's corners, at its middle, and between; and where. */
  gammaOn(region: number, mode: PlantMode, corners: Matrix): { gamma: number; point: Vector } {
    const middle = middleOf(corners);
    const points = this.awayFromOrigin(pointsToward(middle, corners));
    return points
      .map((point) => {
        const next = nextPoint(mode, point, apply(this.regions.gains[region], point));
        return { gamma: (this.heightIn(region, point) - this.heightAt(next)) / this.sizeOf(point), point };
      })
      .reduce((least, own) => (own.gamma < least.gamma ? own : least), { gamma: Infinity, point: middle });
  }

  /** The largest sigma among the regions that a part's next states reach, under an error of some size. */
  sigmaFrom(space: VertexSpace, region: number, mode: PlantMode, error: number): number {
    const { index, gains } = this.regions;
    const { states } = this.plant;
    const map = pack(mode.next.map((row) => combine(row, [...space.whole.rows, ...gains[region]])));
    const pushes = mode.next.map((row) => error * sumOf(row.slice(states + 1), Math.abs));
    const { min, max } = space.extent(map);
    const near = index.near({ min: addScaled(min, -1, pushes), max: addScaled(max, 1, pushes) });
    const reached = (k: number): boolean | undefined =>
      space.within(index.sets[k], map, membership + norm(pushes), () => true);
    return this.sigmas[near.sort((a, b) => this.sigmas[b] - this.sigmas[a]).find(reached) ?? 0];
  }
}

/** The cones on which the infinity norm is linear. */
export function normCones(space: VertexSpace): Matrix[] {
  const sides = withOpposites(space.whole.rows.slice(0, -1));
  return sides.map((own) => sides.filter((side) => side !== own).map((side) => addScaled(side, -1, own)));
}
