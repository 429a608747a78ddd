// The unconstrained regulator and the observer, with an error that names the cause where there is none.

import type { Observer } from "@polylaw/controller";
import {
  beside,
  closedDelta,
  type Delta,
  deltaOf,
  InputError,
  isStable,
  type LqProblem,
  type LqSolution,
  type Matrix,
  NumericalError,
  shiftOf,
  solveLyapunov,
  solveRiccati,
  spectralRadius,
  TOLERANCE,
  times,
  transpose,
  zeros,
} from "@polylaw/numerics";
import type { DiscreteMode, ResolvedMpc } from "@polylaw/problem/internal";
import { type Plant, stuckModes } from "@polylaw/systems";

const short = (value: number): number => Number(value.toPrecision(6));

/** The plant whose inputs do what the given map's outputs see. */
function dual({ increment, sampleTime }: Delta, outputs: Matrix): Plant {
  const delta = { increment: transpose(increment), sampleTime };
  return { A: shiftOf(delta.increment), B: transpose(outputs), delta };
}

export function checkStabilisable(plant: Plant): void {
  const [modulus] = stuckModes(plant);
  if (modulus !== undefined) {
    throw new InputError(
      "model",
      `the plant cannot be stabilised: B does not reach a mode of A whose discrete eigenvalue has modulus ${short(modulus)}`,
    );
  }
}

export function regulator(plant: LqProblem): LqSolution {
  const solution = solveRiccati(plant);
  if (solution) return solution;
  const unseen = stuckModes(dual(deltaOf(plant), plant.Q)).some(
    (modulus) => modulus < 1 + Math.sqrt(TOLERANCE.stable) * 100,
  );
  if (unseen || plant.S) {
    throw new InputError(
      unseen ? "cost.Q" : "cost.S",
      `${unseen ? "puts" : "leaves"} no weight on a mode on the unit circle, so the Riccati equation has no stabilising solution`,
    );
  }
  throw new NumericalError(
    "the Riccati equation is too ill-conditioned to solve: the plant is almost impossible to stabilise",
  );
}

export function openLoopCost(plant: LqProblem): Matrix {
  const P = solveLyapunov(deltaOf(plant), plant.Q);
  if (!P && spectralRadius(plant.A) < 1 - TOLERANCE.stable)
    throw new NumericalError("the Lyapunov equation of cost.P is too ill-conditioned for f64; give cost.P as a weight");
  if (!P)
    throw new InputError(
      "cost.P",
      `lyapunov needs a stable plant, and A has a discrete eigenvalue of modulus ${short(spectralRadius(plant.A))}`,
    );
  return P;
}

/** The observer of the state and a constant offset. Its gain is the user's, or that of the steady Kalman predictor. */
export function observerOf({ model, offsetFree }: ResolvedMpc, mode: DiscreteMode): Observer | undefined {
  if (!offsetFree) return undefined;
  const [states, outputs] = [mode.A.length, model.C.length];
  const { increment, sampleTime } = deltaOf(mode);
  const delta = { increment: [...beside(increment, mode.offset), ...zeros(outputs, states + outputs)], sampleTime };
  const C = beside(model.C, offsetFree.C);
  const seen = dual(delta, C);
  if (stuckModes(seen).length > 0) {
    throw new InputError(
      "offsetFree",
      "the outputs cannot tell this disturbance from the state; give another B or C, or more outputs",
    );
  }
  const K =
    "L" in offsetFree
      ? times(transpose(offsetFree.L), -1)
      : solveRiccati({ ...seen, Q: offsetFree.Q, R: offsetFree.R })?.K;
  if (!K)
    throw new InputError("offsetFree.Q", "must put noise on each disturbance, and on each mode on the unit circle");
  if (!isStable(closedDelta(seen, K))) throw new InputError("offsetFree.L", "makes the observer unstable");
  const known = beside(mode.B, mode.measured);
  return {
    A: shiftOf(delta.increment),
    B: [...known, ...zeros(outputs, known[0].length)],
    C,
    L: times(transpose(K), -1),
  };
}
