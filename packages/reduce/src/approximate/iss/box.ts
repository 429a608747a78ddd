// The fit of one box: its error must be within the bound, and its moves within the constraints and the domain.

import type { Controller } from "@polylaw/controller";
import { momentsOf, VertexSpace, WorkLimit } from "@polylaw/geometry/internal";
import { add, apply, dot, identity, largest, type Matrix, multiply, portable, type Vector } from "@polylaw/numerics";
import { withOpposites } from "../../vectors.js";
import type { BoxFit, BoxJob } from "../boxes/tree.js";
import { invarianceConditions, type PointConstraint, tablesOf } from "../contractive/conditions.js";
import { differencesAt, Gains } from "../gain.js";
import type { Plant } from "../plant.js";
import { cornersOf, distinct, type Polytope, polytopeOf } from "../polytopes.js";
import { IssGains, normCones } from "./gains.js";
import { gainByLmis, type Part } from "./lmi.js";

const WITHIN_BOUND = "the error is within its bound";
/** The share of gamma / sigma that an error may take. The rest makes the cost decrease. */
export const USED_SHARE = 0.97;
/** Past this many parts, a box is split sooner than given to the SDP solver. */
const MOST_PARTS = 40;

export interface IssBoxes {
  readonly plant: Plant;
  readonly controller: Controller;
  /** Polytopes whose union is the domain, and the rows that hold on all of them. */
  readonly domain: readonly Matrix[];
  readonly facets: Matrix;
  readonly isEuclidean: boolean;
  /** The one bound for all states, if it is global. */
  readonly rho?: number;
  /** The state's size is taken to be at least this. */
  readonly floor: number;
}

export const issWorker = portable<IssBoxes, BoxJob, BoxFit>("reduce/iss-boxes", (shared, watch) => {
  const { plant, controller, domain, facets, isEuclidean, floor } = shared;
  const space = new VertexSpace(plant.states, new WorkLimit(watch));
  const iss = new IssGains(space, plant, controller, isEuclidean);
  const { regions } = iss;
  const invarianceAt = tablesOf(plant, (mode) => invarianceConditions(plant, facets, 0, mode));
  const sides = withOpposites(identity(plant.inputs));
  const cones = normCones(space);

  const sizeOn = (corners: Matrix): number => Math.max(floor, ...corners.map((corner) => iss.sizeOf(corner)));

  /** The space's polytope is the part. The error that its own next states allow says which others it can reach. */
  const localRho = (region: number, mode: number, corners: Matrix): number => {
    const gamma = USED_SHARE * iss.gammaOn(region, plant.modes[mode], corners).gamma;
    const size = sizeOn(corners);
    const rhoUnder = (error: number): number =>
      gamma / iss.sigmaFrom(space, region, plant.modes[mode], Math.min(error, 2));
    const most = Math.min(rhoUnder(0), 2 / size);
    return gamma > 0
      ? Math.max(...[1, 0.4, 0.15].map((share) => Math.min(share * most, rhoUnder(share * most * size))))
      : 0;
  };

  const errorConstraints = (gain: Matrix, point: Vector, bound: number): PointConstraint[] =>
    sides.map((onInput) => ({
      point,
      condition: { name: WITHIN_BOUND, onPoint: [], onInput, rate: 0 },
      excess: -dot(onInput, apply(gain, point)) - bound,
    }));

  return async ({ rows, rejections }) => {
    const parts = plant.modes.flatMap(({ region: ofMode }, mode) =>
      regions.partsOf([...rows, ...ofMode], (region, corners) => {
        const gain = regions.gains[region];
        const rho = (shared.rho ?? localRho(region, mode, corners)) / 2 ** rejections;
        const onCones = (): Matrix => cones.flatMap((cone) => cornersOf(space, cone));
        // In the Euclidean norm these are only necessary, and spare the SDP solver the hopeless boxes.
        const bound = (point: Vector): number => rho * (isEuclidean ? Math.hypot : Math.max)(iss.sizeOf(point), floor);
        const points = isEuclidean ? corners : distinct(onCones());
        const errors = points.flatMap((point) => errorConstraints(gain, point, bound(point)));
        const own = [...rows, ...ofMode, ...regions.index.sets[region].rows];
        return { rows: own, corners, gain, rho, errors, moments: momentsOf(corners, own) };
      }),
    );
    const moves = distinct(
      plant.modes.flatMap(({ region }) => domain.flatMap((set) => cornersOf(space, [...rows, ...set, ...region]))),
    ).flatMap((point) => invarianceAt(point).constraintsAt(point));
    const cell: Polytope = { rows, corners: parts.flatMap(({ corners }) => corners) };
    const points = parts.map(({ moments }) => moments).reduce(add);
    const inputs = parts.map(({ gain, moments }) => multiply(gain, moments)).reduce(add);
    const gains = Gains.on(cell, plant.inputs, floor === 0, [...moves, ...parts.flatMap(({ errors }) => errors)]);
    if (gains.violation) return gains.violation;
    let gain = gains.nearest({ points, inputs });
    if (isEuclidean && parts.length > 1) {
      const reduced = (rows: Matrix): Matrix => polytopeOf(space, rows, 0)?.rows ?? rows;
      const posed = parts.map((part): Part => ({ ...part, rows: reduced(part.rows), size: sizeOn(part.corners) }));
      const isSolvable = parts.length <= MOST_PARTS && parts.every(({ rho }) => rho > 0);
      const found = isSolvable ? await gainByLmis(gains.basis, posed, moves, floor, watch) : undefined;
      if (!found || found.used > 1) return { condition: WITHIN_BOUND, excess: 1 };
      // The solver meets the linear rows only roughly, so the nearest gain that meets them is taken.
      gain = new Gains(gains.basis, moves).nearest({ points, inputs: multiply(found.gain, points) });
    }
    const errors = parts.flatMap((part) => differencesAt(part.corners, gain, part.gain).flat());
    return { gain, error: largest(errors), loss: 0 };
  };
});
