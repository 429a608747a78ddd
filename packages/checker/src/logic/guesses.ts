// What follows for a matrix from the witness's guess at its inverse, or at a basis that suits it. Any guess is sound.
import { exact, identity, type Matrix, multiply, transpose, zeros } from "./ball.js";
import { minus, normOf, plus } from "./matrices.js";
import { insist } from "./prover.js";
import { congruence } from "./quadratics.js";
import type { Rules } from "./rules.js";

export function guess(rules: Rules, question: object, size: number): Matrix {
  const entries = rules.advice(question, size * size);
  return zeros(size).map((_, i) => exact(entries.slice(i * size, (i + 1) * size)));
}

/** With R = I - M G, the inverse is G (I + R + R^2 + ...). Each entry of the sum from R^2 on is within 2 |R|^2. */
export function inverseOf(rules: Rules, M: Matrix): Matrix {
  const [G, axes] = [guess(rules, { inverse: M }, M.length), identity(M.length)];
  const residual = minus(axes, multiply(M, G));
  const norm = normOf(residual);
  insist(norm < 1 / 4, "a matrix is too near to singular");
  const tail = axes.map(() => ({ mid: zeros(M.length), radius: axes.map(() => 2 * norm * norm + Number.MIN_VALUE) }));
  return multiply(G, plus(plus(axes, residual), tail));
}

/** S'MS must be diagonally dominant, by rows and by columns. Then S is invertible, and z'Mz is above zero but at zero. */
export function isDefinite(rules: Rules, M: Matrix): boolean {
  const residual = minus(identity(M.length), congruence(M, guess(rules, { definite: M }, M.length)));
  return Math.max(normOf(residual), normOf(transpose(residual))) < 1 / 2;
}
