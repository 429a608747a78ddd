// Writes MPC as an mpQP. The variables are the departures c from the unconstrained optimum u = K_k x + c_k, and then
// the slacks. That makes the Hessian block diagonal, and keeps the predictions of an unstable plant from growing.
import type { ResolvedMpc, SoftSet } from "@polylaw/controller";
import {
  beside,
  bestGain,
  closedLoop,
  combineCleanly,
  costBefore,
  filled,
  type Inequalities,
  InputError,
  identity,
  type LqProblem,
  largestEntry,
  type Matrix,
  multiply,
  range,
  scaled,
  type Vector,
  zeros,
} from "@polylaw/numerics";
import type { Mpqp, ParametricRows } from "@polylaw/parametric";
import { withoutRedundancy } from "@polylaw/systems";
import type { Ingredients } from "./ingredients.js";

/** The unconstrained optimum: each step's gain, the weights of the departures from it, and its cost x'Px. */
function sweepBackward(
  plant: LqProblem,
  { horizon }: ResolvedMpc,
  ingredients: Ingredients,
): { gains: Matrix[]; weights: Matrix[]; P: Matrix } {
  const [gains, weights]: Matrix[][] = [[], []];
  let { P, K } = ingredients;
  for (let step = horizon.prediction - 1; step >= 0; step--) {
    if (step < horizon.control) ({ K, weight: weights[step] } = bestGain(plant, P));
    gains[step] = K;
    P = costBefore(plant, K, P);
    if (!Number.isFinite(largestEntry(P))) throw new InputError("horizon", "is so long that the cost overflows");
  }
  return { gains, weights, P };
}

function twiceBlockDiagonal(blocks: readonly Matrix[], size: number): Matrix {
  const rows: Vector[] = [];
  for (const block of blocks) {
    const before = rows.length;
    rows.push(...block.map((row) => [...filled(before), ...scaled(row, 2), ...filled(size - before - row.length)]));
  }
  return rows;
}

/** Collects limits on signals that are linear in [z; x]. */
class Rows implements ParametricRows {
  readonly G: Vector[] = [];
  readonly S: Vector[] = [];
  private readonly variables: number;

  constructor(variables: number) {
    this.variables = variables;
  }

  /** `slack` is the variable that widens the rows, if there is one. */
  limit({ A, b }: Inequalities, signal: Matrix, slack = -1): void {
    A.forEach((weights, i) => {
      const row = combineCleanly(weights, signal, filled(signal[0].length));
      if (slack >= 0) row[slack] = -1;
      this.G.push(row.slice(0, this.variables));
      this.S.push([...scaled(row.slice(this.variables), -1), b[i]]);
    });
  }
}

export function condense(problem: ResolvedMpc, plant: LqProblem, ingredients: Ingredients): Mpqp {
  const { horizon, constraints, model } = problem;
  const [states, inputs] = [plant.A.length, plant.R.length];
  const { gains, weights, P } = sweepBackward(plant, problem, ingredients);
  const blocks = [...weights];
  let variables = inputs * horizon.control;
  // A row that is redundant in a soft set may stop being so when the set is widened.
  const stateSet = (set: SoftSet, dimension: number): { rows: Inequalities; slack: number } => {
    if (set.soft === undefined) return { rows: withoutRedundancy(set, dimension), slack: -1 };
    blocks.push([[set.soft]]);
    return { rows: set, slack: variables++ };
  };
  const [x, y] = [stateSet(constraints.x, states), stateSet(constraints.y, model.C.length)];
  const u = withoutRedundancy(constraints.u, inputs);

  const [inequalities, equalities] = [new Rows(variables), new Rows(variables)];
  const width = variables + states;
  const departure = (step: number): Matrix =>
    range(inputs).map((i) => range(width).map((j) => (step < horizon.control && j === step * inputs + i ? 1 : 0)));
  let state: Matrix = beside(zeros(states, variables), identity(states));
  for (const [step, K] of gains.entries()) {
    const moved = departure(step);
    inequalities.limit(
      u,
      K.map((row, i) => combineCleanly(row, state, moved[i])),
    );
    const [before, pushed] = [state, multiply(plant.B, moved)];
    state = closedLoop(plant, K).map((row, i) => combineCleanly(row, before, pushed[i]));
    if (step >= horizon.constraints) continue;
    inequalities.limit(x.rows, state, x.slack);
    inequalities.limit({ A: multiply(y.rows.A, model.C), b: y.rows.b }, state, y.slack);
  }
  if (!Number.isFinite(largestEntry(state)))
    throw new InputError("horizon", "is so long that the predictions overflow");
  inequalities.limit(ingredients.terminalSet, state);
  equalities.limit(ingredients.terminalEqualities, state);

  return {
    parameters: states,
    H: twiceBlockDiagonal(blocks, variables),
    F: zeros(variables, states + 1),
    Y: [...beside(P, zeros(states, 1)), filled(states + 1)],
    inequalities,
    equalities,
    domain: problem.domain,
    output: { C: departure(0).map((row) => row.slice(0, variables)), E: beside(gains[0], zeros(inputs, 1)) },
  };
}
