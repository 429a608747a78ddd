// Once the plan is small, the loop is linear but for a bounded remainder, and so it enters an ellipsoid for good.
import {
  type Box,
  combine,
  congruence,
  difference,
  exact,
  type Matrix,
  multiply,
  negated,
  quadraticLowerBound,
  scaled,
  upperBound,
} from "../logic/ball.js";
import { dominates, isDefinite } from "../logic/definite.js";
import { insist } from "../logic/prover.js";
import { FAULTS } from "./obligations.js";

/** It covers the rounding of a few operations on positive numbers. */
export const UP = 1 + 2 ** -40;

/** V is the form P of the `offset` from the steady state. The offset's own entries are the first of the box's. */
export interface Settling {
  readonly P: Matrix;
  readonly offset: Matrix;
  readonly nextOffset: Matrix;
  readonly rate: number;
  readonly level: number;
}

/** On the box, V(next) <= rate max(V, level); and where V <= level, no row of the target is above zero. */
export function checkSettling({ P, offset, nextOffset, rate, level }: Settling, box: Box, target: Matrix): void {
  const A = nextOffset.map(({ mid, radius }) => ({ mid: mid.slice(0, P.length), radius: radius.slice(0, P.length) }));
  const remainder = multiply(A, offset).map((row, i) => difference(nextOffset[i], row));
  const pushed = Math.max(0, -quadraticLowerBound(congruence(P, remainder).map(negated), box));
  insist(level > 0 && isDefinite(P), FAULTS.positive);
  const contraction = (Math.sqrt(rate) / UP - Math.sqrt(pushed / level) * UP) / UP;
  insist(rate < 1 && dominates(P, contraction, congruence(P, A)), FAULTS.decrease);
  for (const row of target) {
    const normal = exact(row.mid.slice(0, P.length));
    const room = -upperBound(difference(row, combine(normal, offset)), box);
    const outer = normal.mid.map((entry) => scaled(scaled(normal, entry), level));
    insist(dominates(P, room, outer), FAULTS.target);
  }
}
