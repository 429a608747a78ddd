// Backward steps of linear and polytopic systems, whose sets stay convex.

import {
  beside,
  combineCleanly,
  dot,
  dotSize,
  filled,
  type Inequalities,
  intersection,
  range,
  scaled,
  TOLERANCE,
  type Watch,
} from "@polylaw/numerics";
import {
  type Effort,
  type FoundSet,
  inputsOf,
  MAX_PIECES,
  reachOf,
  rowsOf,
  type System,
  statesOf,
  toPolyhedron,
} from "./system.js";

/** The states within the constraints from which one input reaches the target, whatever the mode and the disturbance. */
function predecessors(system: System, target: Inequalities, watch: Watch): Inequalities | null {
  const { modes, stateLimits, inputLimits, disturbance } = system;
  const [states, inputs] = [statesOf(system), inputsOf(system)];
  const pairs = intersection(
    { A: stateLimits.A.map((row) => [...row, ...filled(inputs)]), b: stateLimits.b },
    { A: inputLimits.A.map((row) => [...filled(states), ...row]), b: inputLimits.b },
    ...modes.map(({ A, B, f }) => ({
      A: target.A.map((row) => combineCleanly(row, beside(A, B), filled(states + inputs))),
      b: target.A.map(
        (row, i) => combineCleanly([-1, -1], [[dot(row, f)], [reachOf(disturbance, row)]], [target.b[i]])[0],
      ),
    })),
  );
  const shadow = toPolyhedron(pairs, states + inputs).project(range(states), watch);
  return shadow.isEmpty(watch) ? null : rowsOf(shadow, watch);
}

export async function convexBackward(
  system: System,
  target: Inequalities,
  { steps, watch }: Effort,
): Promise<FoundSet> {
  let set: Inequalities | null = target;
  for (let step = 0; step < steps && set; step++) {
    set = predecessors(system, set, watch);
    await watch.pause({ stage: "steps", done: step + 1, total: steps });
  }
  return { pieces: set ? [set] : [], bound: "exact", steps, finished: true };
}

/** Whether a set has stopped shrinking, to within the tolerance's share of its extent along each row. */
function hasSettled(before: Inequalities, after: Inequalities, states: number, watch: Watch): boolean {
  const set = toPolyhedron(before, states);
  return after.A.every((row, i) => {
    const { value, point } = set.support(row, watch);
    return point !== null && value - after.b[i] <= TOLERANCE.flat * dotSize(row, point);
  });
}

/** The largest set within the constraints that some input keeps in `rate` times itself. */
export async function controlInvariantPolyhedron(
  system: System,
  rate: number,
  { steps, watch, onBound }: Effort,
): Promise<FoundSet> {
  let set = system.stateLimits;
  for (let step = 1; step <= steps; step++) {
    const next = predecessors(system, { A: set.A, b: scaled(set.b, rate) }, watch);
    if (!next || hasSettled(set, next, statesOf(system), watch))
      return { pieces: next ? [next] : [], bound: "exact", steps: step, finished: true };
    set = next;
    if (set.b.length > MAX_PIECES) return { pieces: [set], bound: "outer", steps: step, finished: false };
    onBound?.("outer", step, () => [next]);
    await watch.pause({ stage: "steps", done: step, total: steps });
  }
  return { pieces: [set], bound: "outer", steps, finished: false };
}
