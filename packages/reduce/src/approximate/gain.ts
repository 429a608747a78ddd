// The gain of one cell: an LP decides whether any meets the demands, and a QP takes the one nearest the optimum.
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
  range,
  scaled,
  solveQp,
  transpose,
  type Vector,
  zeros,
} from "@polylaw/numerics/internal";
import { type Demand, SLACK, showConditions } from "./guard/conditions.js";
import { boxAround, holds, type Polytope } from "./polytopes.js";

/** Keeps the fit's Hessian definite, as a share of its size. */
const RIDGE = 1e-13;
/** Entries this near a whole number are that number, so that saturated boxes share one gain. */
const SNAP = 1e-11;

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
export interface Miss {
  readonly condition: string;
  readonly excess: number;
}

export const isMiss = (result: object): result is Miss => "condition" in result;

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

  static on({ rows, corners }: Polytope, inputs: number, restsAtOrigin: boolean): Basis {
    const { min, max } = boxAround(corners);
    const axes = identity(min.length + 1);
    const one = axes[min.length];
    const own =
      restsAtOrigin && holds(rows, one, 1e-8)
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
    const ridge = RIDGE * gram.reduce((sum, row, i) => sum + row[i], 0);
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
      Math.abs(entry - Math.round(entry)) < SNAP ? Math.round(entry) + 0 : entry,
    );
    return range(this.inputs).map((i) => combine(snapped.slice(i * length, (i + 1) * length), this.rows));
  }
}

/** The demands as rows [a, b] for a z + b <= 0. */
export const rowsOfDemands = (basis: Basis, demands: readonly Demand[]): Matrix =>
  demands.map(({ point, condition, excess }) => [...basis.rowAt(point, condition.onInput), excess]);

/** Solves on some of the demands, and adds those that the answer breaks most, until it breaks none. */
function lazily<Answer extends { readonly point: Vector }>(
  basis: Basis,
  demands: readonly Demand[],
  chosen: Demand[],
  solve: (rows: Matrix) => Answer | undefined,
  allowed: (answer: Answer) => number,
): Answer | undefined {
  for (;;) {
    const answer = solve(rowsOfDemands(basis, chosen));
    if (!answer) return undefined;
    const [gain, most] = [basis.gainOf(answer.point), allowed(answer)];
    const broken: [Demand, number][] = [];
    for (const demand of demands) {
      const { onInput } = demand.condition;
      let { excess } = demand;
      for (let i = 0; i < onInput.length; i++) excess += onInput[i] * dot(gain[i], demand.point);
      if (excess > most) broken.push([demand, excess]);
    }
    if (broken.length === 0) return answer;
    const fresh = broken.filter(([demand]) => !chosen.includes(demand)).sort((a, b) => b[1] - a[1]);
    if (fresh.length === 0) return undefined;
    const stride = Math.ceil(fresh.length / (8 * basis.size));
    chosen.push(...fresh.filter((_, k) => k % stride === 0).map(([demand]) => demand));
  }
}

/** The gains that meet some demands. */
export class Gains {
  readonly basis: Basis;
  /** What none can meet, if there are none. */
  readonly miss: Miss | undefined;
  private readonly demands: readonly Demand[];
  private readonly chosen: Demand[] = [];
  private readonly safest: Minimax;

  constructor(basis: Basis, given: readonly Demand[]) {
    const { chosen } = this;
    this.basis = basis;
    // At the origin, a gain that must rest has no choice.
    this.demands = given.filter(
      ({ point, excess }) => excess > SLACK || basis.rows.some((row) => Math.abs(dot(row, point)) > 1e-9),
    );
    const safest = lazily(
      basis,
      this.demands,
      chosen,
      (rows) => minimax(rows, basis.size),
      ({ value }) => (value > SLACK ? 1.1 * value + SLACK : 2 * SLACK),
    );
    if (!safest) throw new NumericalError("the LP of a cell could not be solved");
    this.safest = safest;
    const held = safest.held
      .map((k, i) => ({ ...chosen[k], weight: safest.weights[i] }))
      .sort((a, b) => b.weight - a.weight);
    const names = held.filter(({ weight }) => weight > 1e-6).map(({ condition }) => condition.name);
    this.miss = safest.value > SLACK ? { condition: showConditions(names), excess: safest.value } : undefined;
  }

  /** Those that give no input at the origin, if there are any. With none, any others, unless a gain must rest there. */
  static on(cell: Polytope, inputs: number, mustRest: boolean, demands: readonly Demand[]): Gains {
    const [resting, free] = [true, mustRest].map((rests) => Basis.on(cell, inputs, rests));
    const gains = new Gains(resting, demands);
    return gains.miss && free.size > resting.size ? new Gains(free, demands) : gains;
  }

  /** The one with the least squared error. */
  nearest(moments: Moments): Matrix {
    const { basis, demands, chosen, safest } = this;
    const spare = safest.value > -SLACK ? Math.max(safest.value, 0) + 1e-13 : 0;
    const error = basis.errorOf(moments);
    const solve = (rows: Matrix): { point: Vector } | undefined => {
      const found = solveQp({
        ...error,
        G: rows.map((row) => row.slice(0, -1)),
        w: rows.map((row) => spare - row[basis.size]),
      });
      return found.status === "optimal" ? found : undefined;
    };
    return basis.gainOf((lazily(basis, demands, chosen, solve, () => 2 * SLACK) ?? safest).point);
  }
}
