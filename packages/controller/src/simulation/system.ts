// A system's run from one state, with no disturbance.

import {
  checkVector,
  InfeasibleError,
  InputError,
  type JobOptions,
  range,
  runJob,
  showPoint,
  type Vector,
  type Watch,
} from "@polylaw/numerics/internal";
import {
  checkHasGain,
  isFlow,
  resolveFlow,
  resolveSystem,
  type SystemSpec,
  statedSystemOf,
} from "@polylaw/problem/internal";
import { modeAt, nextState, solutionOf, underGain, valueAt, valuesAt } from "@polylaw/systems";
import { checkSteps, DEFAULT_STEPS } from "./scenario.js";

export interface SystemRun {
  /** For a differential equation, equal parts of its duration; and otherwise the steps' numbers. */
  readonly times: number[];
  readonly states: Vector[];
}

function stepOf(file: unknown): { size: number; step: (x: Vector) => Vector } {
  const open = resolveSystem(file);
  const { K, map, piecewise } = open;
  if (open.modes.length > 1 && !piecewise)
    throw new InputError("system.vertices", "may switch in any order, so it has no one run");
  checkHasGain(open);
  const { modes } = K ? underGain(open, K) : open;
  return { size: modes[0].A.length, step: (x) => (map ? valuesAt(map.next, x) : nextState(modeAt(modes, x), x, [])) };
}

/** It takes a system file, or its certificate file. */
export function simulateSystem(
  file: SystemSpec,
  options: JobOptions & { readonly from: Vector; readonly steps?: number },
): SystemRun {
  const { from, steps = DEFAULT_STEPS } = options;
  return runJob(options, (watch) => runOf(statedSystemOf(file), from, steps, watch));
}

function runOf(system: SystemSpec, from: Vector, steps: number, watch: Watch): SystemRun {
  checkSteps(steps);
  if (isFlow(system)) {
    const flow = resolveFlow(system);
    const interval = valueAt(flow.duration, []) / steps;
    checkVector("from", from, [flow.names.length, "state"]);
    return {
      times: range(steps + 1).map((k) => k * interval),
      states: [from, ...solutionOf(flow, from, interval, steps, watch)],
    };
  }
  const { size, step } = stepOf(system);
  checkVector("from", from, [size, "state"]);
  const states = [from];
  for (const k of range(steps)) {
    watch.check();
    states.push(step(states[k]));
    if (!states[k + 1].every(Number.isFinite))
      throw new InfeasibleError(`at step ${k} the state ${showPoint(states[k])} has no finite next state`);
  }
  return { times: range(steps + 1), states };
}
