// A half-space that leaves out some points, and cuts few of some runs.
import { loosened, signedAxes } from "@polylaw/geometry/internal";
import { addScaled, dot, type Matrix, scaled, type Vector } from "@polylaw/numerics";
import { normalised } from "../cells.js";

/** A run counts against a plane from this far inside it, in normalised coordinates. */
const NEAR = 0.03;
/** No tilt brings the plane to a sample that is further inside. */
const REACH = 0.4;
const TILTS = { first: 0.1, least: 2e-3, rounds: 25 };

export function highest(row: Vector, points: Matrix): number {
  let most = -Infinity;
  for (const point of points) most = Math.max(most, dot(row, point));
  return most;
}

/** Its row over [t, 1] is nowhere negative on the unwanted points. A pattern search tilts it from `first`. */
export function separating(unwanted: Matrix, runs: readonly Matrix[], first: Vector): Vector {
  const near = runs.map((run) => run.filter((z) => dot(first, z) > -REACH)).filter((run) => run.length > 0);
  const tried = (direction: Vector): { row: Vector; loss: number } => {
    const unit = normalised(direction);
    const row = loosened(unit, -highest(scaled(unit, -1), unwanted));
    return { row, loss: near.reduce((sum, run) => sum + Math.max(0, 1 + highest(row, run) / NEAR) ** 2, 0) };
  };
  let best = tried(first);
  for (let [tilt, round] = [TILTS.first, 0]; tilt > TILTS.least && round < TILTS.rounds; round++) {
    const { row, loss } = best;
    for (const axis of signedAxes(first.length - 1)) {
      const own = tried(addScaled(row, tilt, [...axis, 0]));
      if (own.loss < best.loss) best = own;
    }
    if (best.loss === loss) tilt /= 2;
  }
  return best.row;
}
