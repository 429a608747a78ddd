// The constrained LQR over some steps, with each constraint's row at each step kept apart.

import { cholesky, filled, type Matrix, range, solveLower, type Vector, type Watch } from "@polylaw/numerics";
import { gatherIngredients, quadraticProgram } from "@polylaw/optimum/internal";
import { SingularHessianError } from "@polylaw/parametric/internal";
import { normalFormOf, type ResolvedMpc } from "@polylaw/problem/internal";

export interface StagedLimit {
  /** For each step, a row that must not be positive: on its move, or on the state that follows. */
  readonly rows: Matrix;
  /** For a constraint on the state, its row at the start. */
  readonly present?: Vector;
  /** For a soft constraint, its weight. */
  readonly weight?: number;
}

/** min |v|^2 / 2 + p'Yp, where p is the parameter with a one after it. Rows are over [v; p]. */
export interface StagedProgram {
  readonly variables: number;
  readonly limits: readonly StagedLimit[];
  /** The first input. */
  readonly output: Matrix;
  readonly Y: Matrix;
}

/** It has no terminal set, and ends in the LQR's cost; or, if it tracks, holds its last input over the problem's horizon. */
export async function stagedProgramOf(given: ResolvedMpc, steps: number, watch: Watch): Promise<StagedProgram> {
  const { holdsInput, delays } = normalFormOf(given);
  const tail = holdsInput && given.horizon !== "infinite" ? given.horizon.prediction - delays.lead : 0;
  const horizon = { prediction: Math.max(steps, tail), control: steps, constraints: steps };
  const problem: ResolvedMpc = {
    ...given,
    horizon: { ...horizon, prediction: horizon.prediction + delays.lead, constraints: steps + delays.lead },
    cost: { ...given.cost, P: holdsInput ? given.cost.P : "riccati" },
    constraints: { ...given.constraints, terminal: "none" },
    // Its rows are over the whole parameter, so no constant is substituted in its cost.
    domain: { A: [], b: [] },
  };
  const ingredients = await gatherIngredients(problem, watch);
  const { signals, limits, constraints } = ingredients;
  const [{ H, Y = [] }, prediction] = quadraticProgram(ingredients, horizon, filled(horizon.prediction));
  const variables = steps * signals.layout.inputs;
  const L = cholesky(H.slice(0, variables).map((row) => row.slice(0, variables)));
  if (!L) throw new SingularHessianError();
  const whitened = (row: Vector): Vector => [...solveLower(L, row.slice(0, variables)), ...row.slice(H.length)];
  const kinds = [
    ...[...limits.u, ...limits.du].map(() => ({})),
    ...constraints
      .filter(({ isOnNext }) => isOnNext)
      .flatMap(({ name, slackWeight }) =>
        limits[name].map((row) => ({
          ...(!signals.feedsThrough(row) && { present: [...filled(variables), ...row.slice(0, signals.size)] }),
          ...(slackWeight && { weight: slackWeight }),
        })),
      ),
  ];
  return {
    variables,
    limits: kinds.map((kind, i) => ({
      ...kind,
      rows: range(steps).map((step) => whitened(prediction.rows[step * kinds.length + i])),
    })),
    output: prediction.stages[0].slice(signals.size).map(whitened),
    Y,
  };
}
