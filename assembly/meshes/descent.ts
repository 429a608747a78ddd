// Moves a function's values until it decreases on each cell and keeps its bounds, by L-BFGS on the sum of the
// squared violations. That sum is convex. No proof rests on this.
import { at, offset, padded, put, reals } from "../dense/memory";
import { addScaled, copy, dot, setScaled } from "../dense/vector";
import { poll } from "../host";
import { penalty, PenaltyProblem } from "./penalty";

const MEMORY = 8;
const MAX_HALVINGS = 30;
const ARMIJO: f64 = 1e-4;
/** It gives up once this many iterations leave more than a share of the sum. */
const PATIENCE = 100;
const LEFT: f64 = 0.8;
/** It is done once each condition holds by this share of its margin. */
const ENOUGH: f64 = 0.3;

/** Gives the iterations taken. */
export function descend(problem: PenaltyProblem, values: usize, parts: usize, iterations: i32): i32 {
  const width = padded(problem.points);
  const steps = reals(MEMORY * width);
  const changes = reals(MEMORY * width);
  const curvatures = reals(MEMORY);
  const weights = reals(MEMORY);
  const gradient = reals(width);
  const direction = reals(width);
  let loss = penalty(problem, values, gradient, parts);
  let earlier = Infinity;
  let stored = 0;
  let done = 0;
  for (; done < iterations && problem.worst > 1 - ENOUGH; done++) {
    if (done % PATIENCE == 0) {
      if (loss > LEFT * earlier) break;
      earlier = loss;
    }
    poll();
    setScaled(direction, -1, gradient, width);
    const oldest = max(0, stored - MEMORY);
    for (let k = stored - 1; k >= oldest; k--) {
      const slot = k % MEMORY;
      put(weights, slot, dot(offset(steps, slot * width), direction, width) / at(curvatures, slot));
      addScaled(direction, -at(weights, slot), offset(changes, slot * width), width);
    }
    const latest = offset(changes, (max(0, stored - 1) % MEMORY) * width);
    const scale = stored > 0 ? at(curvatures, (stored - 1) % MEMORY) / dot(latest, latest, width) : 0.05;
    setScaled(direction, scale, direction, width);
    for (let k = oldest; k < stored; k++) {
      const slot = k % MEMORY;
      const back = dot(offset(changes, slot * width), direction, width) / at(curvatures, slot);
      addScaled(direction, at(weights, slot) - back, offset(steps, slot * width), width);
    }

    const step = offset(steps, (stored % MEMORY) * width);
    const change = offset(changes, (stored % MEMORY) * width);
    const slope = dot(gradient, direction, width);
    const before = loss;
    copy(change, gradient, width);
    let length: f64 = 1;
    addScaled(values, 1, direction, width);
    for (let k = 0; k < MAX_HALVINGS; k++) {
      loss = penalty(problem, values, gradient, parts);
      if (loss <= before + ARMIJO * length * slope) break;
      length /= 2;
      addScaled(values, -length, direction, width);
    }
    if (!(loss < before)) break;
    setScaled(step, length, direction, width);
    setScaled(change, -1, change, width);
    addScaled(change, 1, gradient, width);
    put(curvatures, stored % MEMORY, dot(step, change, width));
    stored = at(curvatures, stored % MEMORY) > 0 ? stored + 1 : 0;
  }
  return done;
}
