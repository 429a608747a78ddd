// Closed loops from many points at once.

import { worstExcess } from "@polylaw/geometry/internal";
import { filled, type Matrix, REDUCTION_TOLERANCE, type Vector } from "@polylaw/numerics/internal";
import { leastBy } from "../vectors.js";
import type { Sample } from "./gain.js";
import { nextPoint, type Plant, type PlantMode, stageCostAt } from "./plant.js";

const STEPS = 200;
const QUIET_STEPS = 3;

/** `runs` numbers the run that each point belongs to. */
export type Law = (points: Matrix, runs?: readonly number[]) => readonly (Vector | undefined)[];

export interface Runs {
  /** NaN for a run that left the law's domain. */
  readonly costs: Vector;
  /** Each step taken, with the number of its run. */
  readonly visits: readonly (Omit<Sample, "weight"> & { readonly run: number })[];
}

const modeAt = ({ modes }: Plant, point: Vector): PlantMode =>
  leastBy(modes, ({ region }) => worstExcess(region, point));

/** With no disturbance, and with any references held. */
export function runsOf(plant: Plant, law: Law, starts: Matrix, steps = STEPS): Runs {
  const costs = filled(starts.length);
  const visits: Runs["visits"][number][] = [];
  let open = starts.map((point, run) => ({ point, run, quiet: 0 }));
  for (let step = 0; step < steps && open.length > 0; step++) {
    const [points, runs] = [open.map(({ point }) => point), open.map(({ run }) => run)];
    const inputs = law(points, runs);
    open = open.flatMap(({ point, run, quiet }, k) => {
      const input = inputs[k];
      if (!input) {
        costs[run] = NaN;
        return [];
      }
      const stage = stageCostAt(plant, point, input);
      costs[run] += stage;
      visits.push({ point, input, run });
      const calm = stage <= REDUCTION_TOLERANCE.settledCost * costs[run] ? quiet + 1 : 0;
      return calm < QUIET_STEPS ? { point: nextPoint(modeAt(plant, point), point, input), run, quiet: calm } : [];
    });
  }
  return { costs, visits };
}
