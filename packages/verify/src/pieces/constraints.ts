// The hard constraints in normalised coordinates. Each row has a tolerance on the scale of its own bound.

import {
  type Failure,
  loosened,
  oneNorm,
  type Packed,
  pack,
  QuadraticForm,
  rowsIn,
  type VertexSpace,
} from "@polylaw/geometry/internal";
import {
  combine,
  dot,
  dotSize,
  entrywise,
  type Frame,
  norm,
  PROOF_TOLERANCE,
  TOLERANCE,
  type Vector,
} from "@polylaw/numerics/internal";
import type { Constraint } from "../closed-loop-system.js";
import { firstOf } from "../fault.js";

const { guardedShare, zeroBound, touching } = PROOF_TOLERANCE;
/** Of a closed-loop map, whose terms may cancel. */
const MAP_ROUNDING = 16 * Number.EPSILON;

export class NormalisedConstraint implements Packed {
  readonly name: string;
  readonly isOnNext: boolean;
  readonly rows: Packed["rows"];
  readonly table: Packed["table"];
  /** The excess that each row is allowed at every state. */
  readonly slacks: Vector;
  private readonly isZero: readonly boolean[];
  private readonly reach: number;
  /** An image that keeps to these needs no closer look. */
  private readonly sieve: Packed;

  constructor({ name, isOnNext, A, b }: Constraint, frame: Frame, reach: number) {
    const columns = frame.centre.length + 1;
    const sizes = b.map((bound, i) => Math.abs(bound) / (norm(entrywise(A[i], frame.halfWidth)) || 1));
    [this.name, this.isOnNext, this.reach] = [name, isOnNext, reach];
    this.rows = rowsIn({ A, b }, frame);
    this.table = pack(this.rows, columns).table;
    this.isZero = sizes.map((size) => size <= Number.EPSILON);
    this.slacks = sizes.map((size, i) => (this.isZero[i] ? zeroBound : Math.min(reach, guardedShare * size)));
    this.sieve = pack(
      this.rows.map((row, i) => loosened(row, this.slacks[i] - TOLERANCE.proof)),
      columns,
    );
  }

  /** A bound of zero has no scale. It takes that of the signal's terms, at the vertices that pass it. */
  private slackAtZero(space: VertexSpace, excess: Vector): number {
    const floor = zeroBound * Math.max(1, oneNorm(excess));
    return space.vertices().reduce((least, vertex) => {
      const allowed = floor + guardedShare * dotSize(excess, vertex);
      return dot(excess, vertex) > allowed ? Math.min(least, allowed) : least;
    }, this.reach);
  }

  /**
   * A point of the polytope at which the signal passes a bound by more than its own slack, or a larger one that is given.
   * `isBlurred` says that rounding alone could do so.
   */
  violation(
    space: VertexSpace,
    signal: Packed,
    excuses: readonly QuadraticForm[],
    given?: number,
  ): (Failure & { readonly isBlurred: boolean }) | undefined {
    return firstOf(space.broken(this.sieve, signal, 0), (row) => {
      const i = this.sieve.rows.indexOf(row);
      const excess = combine(this.rows[i], signal.rows);
      const slack = given ?? (this.isZero[i] ? this.slackAtZero(space, excess) : this.slacks[i]);
      const failure = space.refute(QuadraticForm.affine(excess).plus(MAP_ROUNDING - slack), excuses);
      if (!failure) return undefined;
      const isBlurred = slack < touching && dot(excess, failure.point) <= touching;
      return { ...failure, isCertain: failure.isCertain && !isBlurred, isBlurred };
    });
  }
}
