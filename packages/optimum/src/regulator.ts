// The unconstrained regulator, with an error that names the cause where there is none.

import {
  add,
  congruence,
  type Delta,
  definiteness,
  deltaOf,
  InputError,
  identity,
  type LqProblem,
  type LqSolution,
  largestEntry,
  type Matrix,
  NumericalError,
  shiftOf,
  solveLyapunov,
  solveRiccati,
  spectralRadius,
  subtract,
  TOLERANCE,
  transpose,
} from "@polylaw/numerics";
import type { CostTerm, NormalForm, ResolvedMpc } from "@polylaw/problem/internal";
import { type Plant, stuckModes } from "@polylaw/systems";

export const short = (value: number): number => Number(value.toPrecision(6));

/** The plant whose inputs do what the given map's outputs see. */
export function dual({ increment, sampleTime }: Delta, outputs: Matrix): Plant {
  const delta = { increment: transpose(increment), sampleTime };
  return { A: shiftOf(delta.increment), B: transpose(outputs), delta };
}

export const quadraticForm = ({ signal, weight }: CostTerm): Matrix => congruence(weight, signal);

interface Regulated extends LqProblem {
  /** Whether the cross term comes from a weight on the moves, and not from `cost.S`. */
  readonly isCoupledByMoves?: boolean;
}

/** The plant and the stage cost of the LQR, and the signal that is its state: x, with any past inputs that those need. */
export function lqProblemOf(
  { cost, guarantee }: ResolvedMpc,
  form: NormalForm,
): Regulated & { readonly state: Matrix } {
  const { signals, modes, delays, stageCost, holdsInput } = form;
  const [mode] = modes;
  const { Q, R, S, norm, du } = cost;
  if (holdsInput ? !guarantee : norm !== 2 || !(du || delays.lags.some(Boolean)))
    return { ...mode, Q, R, S, state: signals.ofState(signals.x) };
  const { length } = signals.moved;
  const onState = (rows: Matrix): Matrix => rows.map((row) => row.slice(0, length));
  const onInput = (rows: Matrix): Matrix => rows.map((row) => row.slice(signals.size));
  const [next, weight] = [mode.next.slice(0, length), stageCost.map(quadraticForm).reduce(add)];
  const { increment, sampleTime } = deltaOf(mode);
  const whole = subtract(onState(next), identity(length)).map((row, i) =>
    increment[i] ? row.toSpliced(0, increment.length, ...increment[i]) : row,
  );
  return {
    A: onState(next),
    B: onInput(next),
    delta: { increment: whole, sampleTime },
    Q: onState(weight.slice(0, length)),
    S: onInput(weight.slice(0, length)),
    R: onInput(weight.slice(signals.size)),
    state: signals.ofState(signals.moved),
    isCoupledByMoves: !S,
  };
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

export function regulator(plant: Regulated): LqSolution {
  const solution = solveRiccati(plant);
  if (solution) return solution;
  const unseen = stuckModes(dual(deltaOf(plant), plant.Q)).some(
    (modulus) => modulus < 1 + Math.sqrt(TOLERANCE.stable) * 100,
  );
  const isCoupled = plant.S && largestEntry(plant.S) > 0;
  if (!unseen && isCoupled && plant.isCoupledByMoves)
    throw new InputError(
      "cost.du",
      "lets some steady input cost nothing, as when inputs can cancel each other, so the Riccati equation has no stabilising solution; give cost.u some weight, or give cost.P",
    );
  if (unseen || isCoupled) {
    throw new InputError(
      unseen ? "cost.Q" : "cost.S",
      `${unseen ? "puts" : "leaves"} no weight on a mode on the unit circle, so the Riccati equation has no stabilising solution`,
    );
  }
  if (definiteness(plant.R) <= TOLERANCE.weight)
    throw new InputError(
      "cost.R",
      "is singular, and the Riccati equation then has no stabilising solution, as when the plant has a zero on the unit circle; give it some weight, or give cost.P",
    );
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
