// The terminal cost, the law after the control horizon, and the terminal set.
import type { ResolvedMpc } from "@polylaw/controller";
import {
  closedLoop,
  filled,
  type Inequalities,
  InfeasibleError,
  InputError,
  identity,
  type LqProblem,
  type LqSolution,
  type Matrix,
  modulus,
  multiply,
  NumericalError,
  solveLyapunov,
  solveRiccati,
  spectralRadius,
  TOLERANCE,
  transpose,
  type Watch,
  zeros,
} from "@polylaw/numerics";
import { maximalInvariantSet, stuckModes } from "@polylaw/systems";

export interface Ingredients {
  readonly P: Matrix;
  /** u = K x after the control horizon. */
  readonly K: Matrix;
  /** The last state keeps to A x <= b, and to A x = b. */
  readonly terminalSet: Inequalities;
  readonly terminalEqualities: Inequalities;
}

const NO_ROWS: Inequalities = { A: [], b: [] };
const short = (value: number): number => Number(value.toPrecision(6));

function checkStabilisable(plant: LqProblem): void {
  const [mode] = stuckModes(plant);
  if (mode) {
    throw new InputError(
      "model",
      `the plant cannot be stabilised: B does not reach a mode of A whose discrete eigenvalue has modulus ${short(modulus(mode))}`,
    );
  }
}

function regulator(plant: LqProblem): LqSolution {
  const solution = solveRiccati(plant);
  if (solution) return solution;
  const unseen = stuckModes({ A: transpose(plant.A), B: plant.Q }).some(
    (mode) => modulus(mode) < 1 + Math.sqrt(TOLERANCE.stable) * 100,
  );
  if (!unseen)
    throw new NumericalError(
      "the Riccati equation is too ill-conditioned to solve: the plant is almost impossible to stabilise",
    );
  throw new InputError(
    "cost.Q",
    "puts no weight on a mode of A on the unit circle, so the Riccati equation has no stabilising solution",
  );
}

function openLoopCost({ A, Q }: LqProblem): Matrix {
  const P = solveLyapunov(A, Q);
  if (!P)
    throw new InputError(
      "cost.P",
      `lyapunov needs a stable plant, and A has a discrete eigenvalue of modulus ${short(spectralRadius(A))}`,
    );
  return P;
}

/** Soft limits count as they are written. */
async function invariantSet(
  { model, constraints: { u, x, y } }: ResolvedMpc,
  plant: LqProblem,
  K: Matrix,
  watch: Watch,
): Promise<Inequalities> {
  const limits = { A: [...multiply(u.A, K), ...x.A, ...multiply(y.A, model.C)], b: [...u.b, ...x.b, ...y.b] };
  const set = await maximalInvariantSet(closedLoop(plant, K), limits, watch);
  if (!set)
    throw new InfeasibleError(
      "the problem is infeasible: the origin is outside the constraints, so the invariant terminal set is empty",
    );
  return set;
}

export async function chooseIngredients(problem: ResolvedMpc, plant: LqProblem, watch: Watch): Promise<Ingredients> {
  const { P } = problem.cost;
  const { terminal } = problem.constraints;
  const [states, inputs] = [plant.A.length, plant.R.length];
  checkStabilisable(plant);
  const lqr = P === "riccati" ? regulator(plant) : undefined;
  const given = typeof terminal === "string" ? NO_ROWS : terminal;
  return {
    P: lqr?.P ?? (typeof P === "string" ? openLoopCost(plant) : P),
    K: lqr?.K ?? zeros(inputs, states),
    terminalSet:
      terminal === "invariant" ? await invariantSet(problem, plant, (lqr ?? regulator(plant)).K, watch) : given,
    terminalEqualities: terminal === "origin" ? { A: identity(states), b: filled(states) } : NO_ROWS,
  };
}
