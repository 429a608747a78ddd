// The plan under `guarantee`, as a linear system of its own, over z = [v, the parameter's deviation, 1].
// The input is u = u_s + K (s - s_s) + c, about an artificial steady state (Limon, Alvarado, Alamo and Camacho). The
// entries of v are each free move's c, and then that state's distance from the best one, in units of cost |v|^2 / 2.
import {
  add,
  bestGain,
  cholesky,
  combineCleanly,
  congruence,
  eliminate,
  filled,
  InputError,
  identity,
  type LqSolution,
  type Matrix,
  multiply,
  range,
  solveLinear,
  subtract,
  times,
  transpose,
  zeros,
} from "@polylaw/numerics";
import type { NormalForm, ResolvedMpc } from "@polylaw/problem/internal";
import { lqProblemOf, quadraticForm, regulator } from "../regulator.js";

export interface Lifted {
  readonly variables: number;
  /** How many of them, at the end, are the steady state's. */
  readonly held: number;
  /** [s; u], and the next z. */
  readonly stage: Matrix;
  readonly next: Matrix;
  /** The z at which the plan rests for ever. */
  readonly rest: Matrix;
  /** The best steady state's coordinates, in the units of v. */
  readonly best: Matrix;
  /** The cost of the plan zero. */
  readonly cost: Matrix;
}

const UNFIXED =
  "needs the cost to fix one steady state for each reference; track more outputs, or give cost.u some weight";

/** The map from v to what a weight W prices, such that c'Wc = |v|^2 / 2. */
function unwhitening(weight: Matrix, reason: string): Matrix {
  const factor = cholesky(times(weight, 2));
  if (!factor) throw new InputError("guarantee", reason);
  return solveLinear(transpose(factor), identity(weight.length));
}

/** Columns that span the [moved state; input] at which the plant rests. A regulator has only its operating point. */
function steadyStatesOf({ signals, modes, holdsInput }: NormalForm): Matrix {
  const basis = transpose([...signals.moved, ...signals.u]);
  const { length } = basis[0];
  if (!holdsInput) return zeros(length, 0);
  const change = multiply(subtract(modes[0].next.slice(0, signals.moved.length), signals.moved), basis);
  return eliminate(change, zeros(change.length, 1), { variables: length, parameters: 1 }).nullSpace;
}

export function liftedOf(problem: ResolvedMpc, form: NormalForm, moves: number): Lifted {
  const { signals, modes, stageCost } = form;
  const { inputs } = signals.layout;
  const steady = steadyStatesOf(form);
  const held = steady[0].length;
  const variables = moves * inputs + held;
  const axes = identity(variables + signals.size);
  const product = (left: Matrix, right: Matrix): Matrix =>
    left.map((row) => combineCleanly(row, right, filled(axes.length)));
  const s = axes.slice(variables);

  // The steady state whose stage cost is least.
  const inStage = multiply(transpose([...signals.moved, ...signals.u]), steady, held);
  const weight = stageCost.map(quadraticForm).reduce(add);
  const toBest = (): Matrix => {
    const curvature = congruence(weight, inStage);
    unwhitening(curvature, UNFIXED);
    const references = identity(weight.length).map((_, j) =>
      j >= signals.moved.length && j < signals.size - 1 ? s[j] : filled(axes.length),
    );
    return product(times(solveLinear(curvature, multiply(transpose(inStage), weight)), -1), references);
  };
  const best = held > 0 ? toBest() : [];

  const plant = lqProblemOf(problem, form);
  const { K, P }: LqSolution = regulator(plant);
  const ofSteady = multiply(plant.state, inStage.slice(0, signals.size), held);
  const scale = held > 0 ? unwhitening(congruence(P, ofSteady), UNFIXED) : [];
  const artificial = add(best, product(scale, axes.slice(variables - held, variables)));
  const resting = product(inStage, artificial);
  const departure = product(
    unwhitening(bestGain(plant, P).weight, "needs each input to have some cost"),
    axes.slice(0, inputs),
  );
  const feedback = product(multiply(K, plant.state), subtract(s, resting.slice(0, signals.size)));
  const stage = [...s, ...add(add(resting.slice(signals.size), feedback), departure)];
  const plan = (later: (j: number) => number[]): Matrix =>
    range(variables).map((j) => (j >= variables - held ? axes[j] : later(j)));
  return {
    variables,
    held,
    stage,
    next: [
      ...plan((j) => (j + inputs < variables - held ? axes[j + inputs] : filled(axes.length))),
      ...product(modes[0].next, stage),
    ],
    rest: [...plan(() => filled(axes.length)), ...s.map((axis, j) => (j < signals.moved.length ? resting[j] : axis))],
    best: held > 0 ? solveLinear(scale, best) : [],
    cost: congruence(P, subtract(product(plant.state, s), product(ofSteady, best))),
  };
}
