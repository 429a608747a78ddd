// An ellipsoid around the origin on which a map is a contraction. By Banach's theorem it holds one equilibrium, and all of it
// converges to that.
import type { Core } from "@polylaw/controller/internal";
import type { Tape } from "@polylaw/kernels";
import {
  cholesky,
  dot,
  filled,
  identity,
  largest,
  type Matrix,
  multiply,
  norm,
  PROOF_TOLERANCE,
  scaled,
  solveLinear,
  subtract,
  times,
  transpose,
  type Vector,
} from "@polylaw/numerics/internal";
import { enclose } from "@polylaw/systems";
import { MAX_VALUE } from "./mesh.js";

/** The norm of each of some points, which are flat. */
export function normsOf(P: Matrix, points: Float64Array): Float64Array {
  const size = P.length;
  return new Float64Array(points.length / size).map((_, k) => {
    let square = 0;
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++) square += P[i][j] * points[k * size + i] * points[k * size + j];
    return Math.sqrt(square);
  });
}

/** Why the claim could not be shown, if it could not. */
export function whyNoContraction(tape: Tape, walls: Matrix, { P, radius, contraction }: Core): string | undefined {
  const L = P.every((row, i) => row.every((entry, j) => entry === P[j][i])) ? cholesky(P) : null;
  if (!L) return "the core's form is not symmetric and positive definite";
  if (![radius, ...P.map((row, j) => row[j])].every((own) => own > 1 / MAX_VALUE && own < MAX_VALUE))
    return "the core's numbers could overflow or underflow";
  const [size, toBall] = [P.length, transpose(L)];
  const fromBall = solveLinear(toBall, identity(size));
  if (!(norm(toBall.flat()) * norm(fromBall.flat()) < PROOF_TOLERANCE.conditionNumber))
    return "the core's form is too near singular";
  const reachOf = (row: Vector): number =>
    (1 + PROOF_TOLERANCE.rateMargin) * radius * norm(multiply([row], fromBall)[0]);
  if (walls.some((wall) => !(reachOf(wall) < 1))) return "the core reaches outside the domain";

  const moved = enclose(tape, filled(size), filled(size)).values.map(largest);
  const drift = norm(toBall.map((row) => dot(row.map(Math.abs), moved)));
  if (!(drift <= 0.5 * PROOF_TOLERANCE.equilibriumOffset * (1 - contraction) * radius))
    return "the core's centre is no equilibrium";

  // The norm is convex in the slopes, so the corners of their bounds decide.
  const sides = identity(size).map(reachOf);
  const bounds = enclose(tape, scaled(sides, -1), sides);
  if (bounds.values.flat().some(Number.isNaN)) return "the map is not shown to have a value on all of the core";
  const slopes = bounds.slopes.flat();
  const allowed = times(identity(size), (contraction * (1 - PROOF_TOLERANCE.rateMargin)) ** 2);
  const contracts = (chosen: Vector): boolean => {
    if (chosen.length < slopes.length) {
      const [low, high] = slopes[chosen.length];
      return (high - low <= PROOF_TOLERANCE.exactSlope ? [low] : [low, high]).every(
        (end) => !Number.isNaN(end) && contracts([...chosen, end]),
      );
    }
    const J = P.map((_, i) => chosen.slice(i * size, (i + 1) * size));
    const K = multiply(toBall, multiply(J, fromBall));
    return cholesky(subtract(allowed, multiply(transpose(K), K))) !== null;
  };
  return contracts([]) ? undefined : "the map is not shown to be a contraction on the core";
}
