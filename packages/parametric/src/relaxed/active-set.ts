// What one active set gives, in a frame's coordinates. A point is [t, 1], and a row holds where row . point <= 0.

import {
  addScaled,
  combine,
  filled,
  identity,
  largest,
  type Matrix,
  multiply,
  norm,
  solveLinear,
  subtract,
  TOLERANCE,
  times,
  transpose,
  type Vector,
  zeros,
} from "@polylaw/numerics";

export type RelaxedCase = "A" | "B" | "C";

/** min |v|^2 / 2 subject to M v <= D [t, 1], where the rows of M have unit length. */
export interface LeastDistance {
  readonly M: Matrix;
  readonly D: Matrix;
  readonly variables: number;
  readonly parameters: number;
}

const sizeOf = (vector: Vector): number => vector.reduce((sum, entry) => sum + Math.abs(entry), 0);

export class ActiveSet {
  /** The least v that keeps the active rows, as rows over a point. */
  readonly plan: Matrix;
  private readonly active: Matrix;
  private readonly inactive: Matrix;
  /** What each inactive row is broken by, and each multiplier negated. */
  private readonly excesses: Matrix;
  private readonly pulls: Matrix;
  /** From a change in v to the change in the multipliers that cancels it. */
  private readonly share: Matrix;

  /** The rows must be independent. */
  constructor({ M, D, variables, parameters }: LeastDistance, rows: readonly number[]) {
    const width = parameters + 1;
    const others = [...M.keys()].filter((i) => !rows.includes(i));
    this.active = rows.map((i) => M[i]);
    this.inactive = others.map((i) => M[i]);
    const solved = (right: Matrix): Matrix =>
      rows.length > 0 ? solveLinear(multiply(this.active, transpose(this.active)), right) : [];
    this.pulls = solved(rows.map((i) => D[i]));
    this.share = solved(this.active);
    this.plan = rows.length > 0 ? multiply(transpose(this.active), this.pulls) : zeros(variables, width);
    this.excesses = others.map((i) => {
      const excess = addScaled(combine(M[i], this.plan), -1, D[i]);
      // A row that depends on the active ones can hold everywhere, but for rounding.
      return largest(excess) <= TOLERANCE.dependent * largest(D[i]) ? filled(width) : excess;
    });
  }

  /**
   * The states at which the optimality conditions hold once they are relaxed. In case C each multiplier may be negative
   * by so little that the plan is within `distance` of the optimum. In case B each entry of the gradient may also be
   * off by that distance, and in case A the inactive rows may also have multipliers, which add up to as much. Each row
   * is moved as far as that allows, which holds the projection of the relaxed conditions, and has no more facets.
   */
  region(distance: number, relaxedCase: RelaxedCase): Matrix {
    const { active, inactive, excesses, pulls, share, plan } = this;
    const size = plan.length;
    const along = multiply(transpose(active, size), share, size);
    const reachOf = (direction: Vector): number =>
      (relaxedCase === "C" ? 0 : sizeOf(direction)) +
      (relaxedCase === "A" ? sizeOf(combine(direction, transpose(inactive, size))) / (inactive.length || 1) : 0);
    const moved = (row: Vector, by: number): Vector => row.with(-1, row[row.length - 1] - distance * by);
    const free = relaxedCase === "C" ? times(along, 0) : subtract(identity(size), along);
    const negative = 1 / Math.max(norm(combine(filled(active.length, 1), active, size)), Number.MIN_VALUE);
    return [
      ...excesses.map((row, i) => moved(row, reachOf(combine(inactive[i], free)))),
      ...pulls.map((row, i) => moved(row, negative + reachOf(share[i]))),
    ];
  }
}
