import type { Vector, Watch } from "@polylaw/numerics";
import { nextState, type Plant } from "./plant.js";

export interface Trajectory {
  /** The first state, and the state after each input. */
  readonly states: Vector[];
  readonly inputs: Vector[];
  /** Whether it ended early, because the law has no input for the last state. */
  readonly leftDomain: boolean;
}

export function runLoop(
  plant: Plant,
  law: (x: Vector) => Vector | null,
  { from, steps, watch }: { from: Vector; steps: number; watch: Watch },
): Trajectory {
  const [states, inputs]: Vector[][] = [[[...from]], []];
  for (let step = 0; step < steps; step++) {
    const u = law(states[step]);
    if (!u) return { states, inputs, leftDomain: true };
    inputs.push(u);
    states.push(nextState(plant, states[step], u));
    watch.report({ stage: "steps", done: step + 1, total: steps });
  }
  return { states, inputs, leftDomain: false };
}
