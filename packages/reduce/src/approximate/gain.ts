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
  minimax,
  multiply,
  range,
  scaled,
  solveQp,
  transpose,
  type Vector,
  zeros,
} from "@polylaw/numerics";
import { type Demand, SLACK } from "./guard/conditions.js";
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
  readonly point: Vector;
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

export function fittedGain(basis: Basis, given: readonly Demand[], moments: Moments): Matrix | Miss {
  // At the origin, a gain that must rest has no choice.
  const demands = given.filter(
    ({ point, excess }) => excess > SLACK || basis.rows.some((row) => Math.abs(dot(row, point)) > 1e-9),
  );
  const rows = rowsOfDemands(basis, demands);
  const best = minimax(rows, basis.size);
  if (best.value > SLACK) {
    const held = best.held
      .map((k, i) => ({ ...demands[k], weight: best.weights[i] }))
      .sort((a, b) => b.weight - a.weight);
    const names = new Set(held.filter(({ weight }) => weight > 1e-6).map(({ condition }) => condition.name));
    return { condition: [...names].sort().join(", and "), point: held[0].point, excess: best.value };
  }
  const spare = best.value > -SLACK ? Math.max(best.value, 0) + 1e-13 : 0;
  const nearest = solveQp({
    ...basis.errorOf(moments),
    G: rows.map((row) => row.slice(0, -1)),
    w: rows.map((row) => spare - row[basis.size]),
  });
  const isMet =
    nearest.status === "optimal" && rows.every((row) => dot(nearest.point, row) + row[basis.size] <= 2 * SLACK);
  return basis.gainOf(isMet ? nearest.point : best.point);
}

/** A gain that gives no input at the origin, if there is one. With none, any other, unless it must rest there. */
export function restingGain(
  cell: Polytope,
  mustRest: boolean,
  demands: readonly Demand[],
  moments: Moments,
): { gain: Matrix | Miss; basis: Basis } {
  const [resting, free] = [true, mustRest].map((rests) => Basis.on(cell, moments.inputs.length, rests));
  const gain = fittedGain(resting, demands, moments);
  return isMiss(gain) && free.size > resting.size
    ? { gain: fittedGain(free, demands, moments), basis: free }
    : { gain, basis: resting };
}
