// Under very fast sampling A is the identity plus a change that its own digits cannot hold. So that change is kept apart.
import { type Complex, eigenvalues, modulus } from "./eigenvalues.js";
import { add, identity, type Matrix, multiply, subtract } from "./matrix.js";
import { TOLERANCE } from "./tolerances.js";

/** The map x+ = x + increment x. The delta operator's matrix is the increment over the sample time. */
export interface Delta {
  readonly increment: Matrix;
  readonly sampleTime: number;
}

/** The map x+ = A x. `delta` is the same map with all its digits, where they are known. */
export interface LinearMap {
  readonly A: Matrix;
  readonly delta?: Delta;
}

export const deltaOf = ({ A, delta }: LinearMap): Delta =>
  delta ?? { increment: subtract(A, identity(A.length)), sampleTime: 1 };
export const shiftOf = (increment: Matrix): Matrix => add(identity(increment.length), increment);

/** The increment of (I + X)(I + Y). */
export const chained = (X: Matrix, Y: Matrix): Matrix => add(add(X, Y), multiply(X, Y));

/** Whether the mode with an increment's eigenvalue e dies away: |1 + e|^2 - 1 must be clearly negative. */
export const decays = (e: Complex, sampleTime: number): boolean =>
  2 * e.real + modulus(e) ** 2 < -2 * TOLERANCE.stable * Math.min(1, sampleTime);

export const isStable = ({ increment, sampleTime }: Delta): boolean =>
  eigenvalues(increment).every((e) => decays(e, sampleTime));
