// What a controller knows and does at one step of a run.
import { InfeasibleError, InputError, type Vector } from "@polylaw/numerics";
import type { ResolvedMpc } from "@polylaw/problem/internal";
import { type AnyController, isReduced } from "../controller.js";
import { prepareReduction } from "../reduced/prepared.js";
import { prepare } from "../regions/prepared.js";
import { mostStepsOf, type SimulateOptions } from "./scenario.js";
import { type Decision, simulateWatched } from "./simulate.js";

export interface Moment extends Decision {
  readonly problem: ResolvedMpc;
  /** The greatest size of each entry of the parameter, over the law's domain. */
  readonly sizes: Vector;
}

export function momentOf(controller: AnyController, step: number, options: SimulateOptions): Moment {
  const { problem, partition } = isReduced(controller) ? prepareReduction(controller) : prepare(controller);
  const last = mostStepsOf(problem) - 1;
  if (!Number.isInteger(step) || step < 0 || step > last)
    throw new InputError("step", `must be a whole number from 0 to ${last}, not ${step}`);
  let decision: Decision | undefined;
  const { inputs } = simulateWatched(controller, { ...options, steps: step + 1 }, (own) => {
    decision = own;
  });
  if (!decision)
    throw new InfeasibleError(
      `there is no plan at step ${step}: at step ${inputs.length} the run is outside the controller's domain`,
    );
  const { centre, halfWidth } = partition.frame;
  return {
    ...decision,
    problem: problem as ResolvedMpc,
    sizes: halfWidth.map((half, j) => half + Math.abs(centre[j])),
  };
}
