import {
  filled,
  InputError,
  identity,
  largest,
  type Matrix,
  median,
  norm,
  solveQp,
  TOLERANCE,
  unit,
  type Vector,
} from "@polylaw/numerics";
import type { Scaled } from "./scale.js";

/** An LP's cost in the whitened variables, and a typical size of those. */
export interface LinearCost {
  readonly direction: Vector;
  readonly reach: number;
}

export const typicalBound = (D: Matrix): number => median(D.map(largest).filter((size) => size > 0)) || 1;

/** The last output, as a cost. Undefined if no variable moves it. */
export function linearCost({ M, D, C, variables }: Scaled): LinearCost | undefined {
  const direction = unit(C[C.length - 1]);
  if (largest(direction) === 0) return undefined;
  // The steepest descent along which no row closes.
  const descent = solveQp({ H: identity(variables), f: direction, G: M, w: filled(M.length) });
  if (descent.status === "optimal" && norm(descent.point) > TOLERANCE.residual) {
    throw new InputError("mplp", "is unbounded: its cost decreases without end in a direction that no row bounds");
  }
  return { direction, reach: typicalBound(D) };
}
