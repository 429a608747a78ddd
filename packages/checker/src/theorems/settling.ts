// Once the plan is small, the loop is linear but for a bounded remainder, and so it enters an ellipsoid for good.
import { type Box, exact, type Matrix, multiply, upperBound } from "../logic/ball.js";
import { isDefinite } from "../logic/guesses.js";
import { columns, minus, multiple } from "../logic/matrices.js";
import { insist } from "../logic/prover.js";
import { congruence, quadraticLowerBound } from "../logic/quadratics.js";
import type { Rules } from "../logic/rules.js";
import { FAULTS } from "./obligations.js";

/** It covers the rounding of a few operations on positive numbers. */
export const UP = 1 + 2 ** -40;

/** V is the form P of the `offset` from the steady state. The offset's own entries are the first of the box's. */
type Settling = Record<"P" | "offset" | "nextOffset", Matrix> & Record<"rate" | "level", number>;

/** On the box, V(next) <= rate max(V, level); and where V <= level, no row of the target is above zero. */
export function checkSettling(rules: Rules, settling: Settling, box: Box, target: Matrix): void {
  const { P, offset, nextOffset, rate, level } = settling;
  /** Whether a^2 P - N is definite. Then z'Nz is at most a^2 z'Pz. */
  const dominates = (a: number, N: Matrix): boolean =>
    a > 0 && isDefinite(rules, minus(multiple(multiple(P, a), a), N));
  const A = columns(nextOffset, 0, P.length);
  const remainder = minus(nextOffset, multiply(A, offset));
  const pushed = Math.max(0, -quadraticLowerBound(multiple(congruence(P, remainder), -1), box));
  insist(level > 0 && isDefinite(rules, P), FAULTS.positive);
  const contraction = (Math.sqrt(rate) / UP - Math.sqrt(pushed / level) * UP) / UP;
  insist(rate < 1 && dominates(contraction, congruence(P, A)), FAULTS.decrease);
  for (const row of target) {
    const normal = [exact(row.mid.slice(0, P.length))];
    const room = -upperBound(minus([row], multiply(normal, offset))[0], box);
    insist(dominates(room, congruence([exact([level])], normal)), FAULTS.target);
  }
}
