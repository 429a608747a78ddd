import { apply, checkVector, dot, InputError, type JobOptions, type Vector, Watch } from "@polylaw/numerics";
import { runLoop, type Trajectory } from "@polylaw/systems";
import type { Controller } from "./controller.js";
import { evaluate } from "./evaluate.js";
import { discretePlant } from "./problem/resolved.js";
import { prepare } from "./regions/prepared.js";

const MAX_STEPS = 1_000_000;

export interface SimulateOptions extends JobOptions {
  readonly from: Vector;
  /** The default is 50. */
  readonly steps?: number;
}

export interface Simulation extends Trajectory {
  /** The sum of x'Qx + u'Ru over the steps taken. */
  readonly cost: number;
}

/** Runs the controller on its own plant. */
export function simulate(controller: Controller, options: SimulateOptions): Simulation {
  const { problem, parameters } = prepare(controller);
  const { from, steps = 50 } = options;
  if ("mpqp" in problem) throw new InputError("problem", "is a raw program, with no plant to simulate");
  checkVector("from", from, [parameters, "state"]);
  if (!Number.isInteger(steps) || steps < 1 || steps > MAX_STEPS)
    throw new InputError("steps", `must be a whole number from 1 to ${MAX_STEPS}, not ${steps}`);
  const law = (x: Vector): Vector | null => evaluate(controller, [x])[0]?.u ?? null;
  const trajectory = runLoop(discretePlant(problem), law, { from, steps, watch: Watch.over(options) });
  const { Q, R } = problem.cost;
  const stageCost = (x: Vector, u: Vector): number => dot(x, apply(Q, x)) + dot(u, apply(R, u));
  return { ...trajectory, cost: trajectory.inputs.reduce((sum, u, k) => sum + stageCost(trajectory.states[k], u), 0) };
}
