// The MPC loop at single states, by its QP. States are scaled so that the unconstrained cost is level * |t|^2.

import {
  addScaled,
  apply,
  cholesky,
  combine,
  dot,
  filled,
  identity,
  type Matrix,
  multiply,
  NumericalError,
  scaled,
  solveLinear,
  solveQpBatch,
  times,
  transpose,
  type Vector,
} from "@polylaw/numerics";
import type { Ingredients } from "@polylaw/optimum/internal";
import { quadraticProgram } from "@polylaw/optimum/internal";
import type { Horizon } from "@polylaw/problem/internal";

export interface Plan {
  /** The optimal cost, and what the constraints add to the unconstrained one. Both are convex, and are shares of the level. */
  readonly cost: number;
  readonly surplus: number;
  readonly surplusSlope: Vector;
  readonly next: Vector;
}

/** At a state with no plan, a row [a, b] for a t <= b that it breaks, and that every state with one keeps. */
export type Answer = Plan | { readonly wall: Vector };

export class OnlineLoop {
  /** x = toState t, and t = fromState x. */
  readonly toState: Matrix;
  readonly fromState: Matrix;
  private readonly level: number;
  private readonly H: Matrix;
  private readonly G: Matrix;
  /** The QP's bounds over [t, 1], and the next state over z and over [t, 1]. */
  private readonly bounds: Matrix;
  private readonly byPlan: Matrix;
  private readonly byState: Matrix;

  constructor(ingredients: Ingredients, horizon: Horizon, level: number) {
    const [{ H, Y = [], inequalities, equalities, output }] = quadraticProgram(
      ingredients,
      horizon,
      filled(horizon.prediction),
    );
    if (!cholesky(H))
      throw new NumericalError("the online solver needs a positive definite Hessian, and this one is singular");
    const [{ A, B }] = ingredients.modes;
    const states = A.length;
    const root = cholesky(Y.slice(0, states).map((row) => scaled(row.slice(0, states), 1 / level)));
    if (!root || !output)
      throw new NumericalError("the unconstrained cost is too ill-conditioned to scale the states by");
    this.fromState = transpose(root);
    this.toState = solveLinear(this.fromState, identity(states));
    const overT = (rows: Matrix): Matrix => rows.map((row) => [...combine(row, this.toState), row[states] ?? 0]);
    this.level = level;
    this.H = H;
    this.G = [...inequalities.G, ...equalities.G, ...times(equalities.G, -1)];
    this.bounds = overT([...inequalities.S, ...equalities.S, ...times(equalities.S, -1)]);
    this.byPlan = multiply(this.fromState, multiply(B, output.C));
    this.byState = multiply(
      this.fromState,
      multiply(B, output.E).map((row, i) => addScaled(overT([row])[0], 1, overT([A[i]])[0])),
    );
  }

  solveAt(points: Matrix): Answer[] {
    const f = filled(this.H.length);
    const programs = points.map((t) => ({ f, w: apply(this.bounds, [...t, 1]) }));
    return solveQpBatch({ H: this.H, G: this.G }, programs).map((answer, k): Answer => {
      if (answer.status === "unresolved")
        throw new NumericalError("a QP of the loop failed the check of its residuals");
      const t = points[k];
      const pull = combine(answer.multipliers, this.bounds, t.length + 1);
      const slope = scaled(pull.slice(0, -1), -1);
      if (answer.status !== "optimal") return { wall: [...slope, pull[t.length]] };
      const surplus = answer.value / this.level;
      return {
        cost: dot(t, t) + surplus,
        surplus,
        surplusSlope: scaled(slope, 1 / this.level),
        next: addScaled(apply(this.byPlan, answer.point), 1, apply(this.byState, [...t, 1])),
      };
    });
  }

  /** For each direction, how far along it a plan can move the next state for each root of the cost that it gives away. */
  sensitivities(directions: Matrix): number[] {
    const pulls = multiply(directions, this.byPlan);
    return transpose(solveLinear(this.H, transpose(pulls))).map((y, i) => Math.sqrt(2 * this.level * dot(y, pulls[i])));
  }
}
