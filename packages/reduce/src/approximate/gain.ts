// The gain of one cell: an LP decides whether any meets the constraints, and a QP takes the one nearest the optimum.
import {
  addScaled,
  apply,
  combine,
  congruence,
  dot,
  filled,
  identity,
  type Matrix,
  type Minimax,
  minimax,
  multiply,
  NumericalError,
  REDUCTION_TOLERANCE,
  range,
  scaled,
  solveQp,
  transpose,
  type Vector,
  zeros,
} from "@polylaw/numerics/internal";
import { type PointConstraint, showConditions } from "./contractive/conditions.js";
import { boxAround, holds, type Polytope } from "./polytopes.js";

const { constraint: slack } = REDUCTION_TOLERANCE;

export interface Sample {
  readonly point: Vector;
  readonly input: Vector;
  readonly weight: number;
}

/** The sums, or integrals, of z z' and of u z', for points z and the inputs u that are wanted there. */
export interface Moments {
  readonly points: Matrix;
  readonly inputs: Matrix;
}

/** What no gain can meet, and by what share of an input's size it is missed. */
export interface Violation {
  readonly condition: string;
  readonly excess: number;
}

export const isViolation = (result: object): result is Violation => "condition" in result;

export function momentsOfSamples(samples: readonly Sample[]): Moments {
  const [{ point: first, input: wanted }] = samples;
  const [points, inputs] = [zeros(first.length, first.length), zeros(wanted.length, first.length)];
  for (const { point, input, weight } of samples) {
    for (let j = 0; j < point.length; j++) {
      for (let i = 0; i < point.length; i++) points[i][j] += weight * point[i] * point[j];
      for (let i = 0; i < input.length; i++) inputs[i][j] += weight * input[i] * point[j];
    }
  }
  return { points, inputs };
}

/** A cell's gain as a combination of functions that are of order one on it. Its unknowns run input by input. */
export class Basis {
  readonly rows: Matrix;
  readonly inputs: number;

  constructor(rows: Matrix, inputs: number) {
    this.rows = rows;
    this.inputs = inputs;
  }

  static on({ rows, corners }: Polytope, inputs: number, isZeroAtOrigin: boolean): Basis {
    const { min, max } = boxAround(corners);
    const axes = identity(min.length + 1);
    const one = axes[min.length];
    const own =
      isZeroAtOrigin && holds(rows, one, REDUCTION_TOLERANCE.origin)
        ? min.map((low, j) => scaled(axes[j], 1 / Math.max(-low, max[j])))
        : [...min.map((low, j) => scaled(addScaled(axes[j], -(low + max[j]) / 2, one), 2 / (max[j] - low))), one];
    return new Basis(own, inputs);
  }

  get size(): number {
    return this.inputs * this.rows.length;
  }

  /** weights . input at the point, over the unknowns. */
  rowAt(point: Vector, weights: Vector): number[] {
    const values = apply(this.rows, point);
    return weights.length > 0 ? weights.flatMap((weight) => scaled(values, weight)) : filled(this.size);
  }

  /** The squared error, as z'Hz / 2 + f'z. */
  errorOf({ points, inputs }: Moments): { H: Matrix; f: Vector } {
    const { rows, size } = this;
    const gram = congruence(points, transpose(rows));
    const ridge = REDUCTION_TOLERANCE.ridge * gram.reduce((sum, row, i) => sum + row[i], 0);
    const entry = (i: number, j: number): number =>
      Math.floor(i / rows.length) === Math.floor(j / rows.length) ? gram[i % rows.length][j % rows.length] : 0;
    return {
      H: range(size).map((i) => range(size).map((j) => entry(i, j) + (i === j ? ridge : 0))),
      f: scaled(multiply(inputs, transpose(rows)).flat(), -1),
    };
  }

  gainOf(unknowns: Vector): Matrix {
    const { length } = this.rows;
    const snapped = unknowns.map((entry) =>
      Math.abs(entry - Math.round(entry)) < REDUCTION_TOLERANCE.wholeGain ? Math.round(entry) + 0 : entry,
    );
    return range(this.inputs).map((i) => combine(snapped.slice(i * length, (i + 1) * length), this.rows));
  }
}

/** The constraints as rows [a, b] for a z + b <= 0. */
export const constraintRows = (basis: Basis, constraints: readonly PointConstraint[]): Matrix =>
  constraints.map(({ point, condition, excess }) => [...basis.rowAt(point, condition.onInput), excess]);

/** Constraint generation: solves on some, and adds those that the answer violates most, until it violates none. */
function lazily<Answer extends { readonly point: Vector }>(
  basis: Basis,
  constraints: readonly PointConstraint[],
  chosen: PointConstraint[],
  solve: (rows: Matrix) => Answer | undefined,
  allowed: (answer: Answer) => number,
): Answer | undefined {
  for (;;) {
    const answer = solve(constraintRows(basis, chosen));
    if (!answer) return undefined;
    const [gain, most] = [basis.gainOf(answer.point), allowed(answer)];
    const broken: [PointConstraint, number][] = [];
    for (const constraint of constraints) {
      const { onInput } = constraint.condition;
      let { excess } = constraint;
      for (let i = 0; i < onInput.length; i++) excess += onInput[i] * dot(gain[i], constraint.point);
      if (excess > most) broken.push([constraint, excess]);
    }
    if (broken.length === 0) return answer;
    const fresh = broken.filter(([constraint]) => !chosen.includes(constraint)).sort((a, b) => b[1] - a[1]);
    if (fresh.length === 0) return undefined;
    const stride = Math.ceil(fresh.length / (8 * basis.size));
    chosen.push(...fresh.filter((_, k) => k % stride === 0).map(([constraint]) => constraint));
  }
}

/** The gains that meet some constraints. */
export class Gains {
  readonly basis: Basis;
  /** What none can meet, if there are none. */
  readonly violation: Violation | undefined;
  private readonly constraints: readonly PointConstraint[];
  private readonly chosen: PointConstraint[] = [];
  private readonly safest: Minimax;

  constructor(basis: Basis, given: readonly PointConstraint[]) {
    const { chosen } = this;
    this.basis = basis;
    // At the origin, a gain that must be zero has no choice.
    this.constraints = given.filter(
      ({ point, excess }) => excess > slack || basis.rows.some((row) => Math.abs(dot(row, point)) > 1e-9),
    );
    const safest = lazily(
      basis,
      this.constraints,
      chosen,
      (rows) => minimax(rows, basis.size),
      ({ value }) => (value > slack ? 1.1 * value + slack : 2 * slack),
    );
    if (!safest) throw new NumericalError("the LP of a cell could not be solved");
    this.safest = safest;
    const held = safest.held
      .map((k, i) => ({ ...chosen[k], weight: safest.weights[i] }))
      .sort((a, b) => b.weight - a.weight);
    const names = held.filter(({ weight }) => weight > 1e-6).map(({ condition }) => condition.name);
    this.violation = safest.value > slack ? { condition: showConditions(names), excess: safest.value } : undefined;
  }

  /** Those that give no input at the origin, if there are any. With none, any others, unless a gain must be zero there. */
  static on(cell: Polytope, inputs: number, mustBeZero: boolean, constraints: readonly PointConstraint[]): Gains {
    const [linear, free] = [true, mustBeZero].map((isZero) => Basis.on(cell, inputs, isZero));
    const gains = new Gains(linear, constraints);
    return gains.violation && free.size > linear.size ? new Gains(free, constraints) : gains;
  }

  /** The one with the least squared error. */
  nearest(moments: Moments): Matrix {
    const { basis, constraints, chosen, safest } = this;
    const spare = safest.value > -slack ? Math.max(safest.value, 0) + 1e-13 : 0;
    const error = basis.errorOf(moments);
    const solve = (rows: Matrix): { point: Vector } | undefined => {
      const [G, w] = [rows.map((row) => row.slice(0, -1)), rows.map((row) => spare - row[basis.size])];
      const found = solveQp({ ...error, G, w });
      return found.status === "optimal" ? found : undefined;
    };
    return basis.gainOf((lazily(basis, constraints, chosen, solve, () => 2 * slack) ?? safest).point);
  }
}

/** The first gain's input less the second's, at each point. */
export const differencesAt = (points: Matrix, first: Matrix, second: Matrix): Matrix =>
  points.map((point) => addScaled(apply(first, point), -1, apply(second, point)));
