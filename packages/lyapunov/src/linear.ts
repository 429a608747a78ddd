// Facts about linear modes of which any may act at any step.

import { reciprocals, rescaled } from "@polylaw/geometry/internal";
import {
  AffineMatrix,
  add,
  balance,
  congruence,
  deltaOf,
  diagonal,
  identity,
  type Matrix,
  multiply,
  type SparseRow,
  solveLyapunov,
  solveSdp,
  sparseRow,
  spectralRadius,
  times,
  Unknowns,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import type { ClosedLoopSystem } from "@polylaw/verify/internal";

/** The products that are searched for growth. */
const MAX_PRODUCTS = 2000;
/** Units that differ by less than this are left as the user has them. */
const EVEN_ENOUGH = 16;

export const rowOf = (constant: number, ...terms: [number, number][]): SparseRow => sparseRow(constant, terms);

export const matricesOf = ({ modes }: ClosedLoopSystem): Matrix[] => modes.map(({ A }) => A);

/** A size for each state, which takes the user's units out of the matrices. */
export function naturalScale(matrices: readonly Matrix[]): Vector {
  const scale = balance(matrices.map((A): Matrix => A.map((row) => row.map(Math.abs))).reduce(add));
  return Math.max(...scale) < EVEN_ENOUGH * Math.min(...scale) ? scale.map(() => 1) : scale;
}

/** The fastest growth for each step that a short repeated sequence of modes gives. No Lyapunov function decreases faster. */
export function fastestGrowth(matrices: readonly Matrix[]): { growth: number; sequence: number[] } {
  const scale = naturalScale(matrices);
  const modes = matrices.map((A) => rescaled(A, scale));
  const most = modes.length === 1 ? 1 : Math.max(modes.length, Math.min(MAX_PRODUCTS, 2e6 / scale.length ** 3));
  const products = modes.map((T, k) => ({ T, sequence: [k] }));
  let best = { growth: 0, sequence: [0] };
  for (const { T, sequence } of products) {
    const growth = spectralRadius(T) ** (1 / sequence.length);
    if (growth > best.growth * (1 + 1e-9)) best = { growth, sequence };
    for (const [k, A] of modes.entries())
      if (products.length < most && best.growth < 1) products.push({ T: multiply(A, T), sequence: [...sequence, k] });
  }
  return best;
}

/** For a stable A, the P of a quadratic function that decreases at least half as fast as A's slowest mode. */
export function quadraticOf(A: Matrix): Matrix | null {
  const solved = (radius: number): Matrix | null =>
    solveLyapunov(deltaOf({ A: times(A, 1 / radius) }), identity(A.length));
  return solved((1 + spectralRadius(A)) / 2) ?? solved(1);
}

/** A P with A'PA < P for all the matrices, with the widest margin for P <= I. */
export async function commonQuadratic(matrices: readonly Matrix[], watch: Watch): Promise<Matrix | null> {
  const scale = naturalScale(matrices);
  const modes = matrices.map((A) => rescaled(A, scale));
  const inUnits = (P: Matrix | null): Matrix | null => P && congruence(P, diagonal(reciprocals(scale)));
  if (modes.length === 1) return inUnits(quadraticOf(modes[0]));
  const unknowns = new Unknowns();
  const [P, margin, one] = [unknowns.symmetric(scale.length), unknowns.scalar(), identity(scale.length)];
  const decreases = modes.map((A) => decreaseOf(P, P, A).plus(AffineMatrix.of(one, margin), -1));
  const found = await widestMargin(unknowns, margin, [...decreases, P, AffineMatrix.of(one).plus(P, -1)], watch);
  return found ? inUnits(P.at(found)) : null;
}

/** The matrix of x' now x - (A x)' next (A x). */
export function decreaseOf(now: AffineMatrix, next: AffineMatrix, A: Matrix): AffineMatrix {
  const after = next.map((M) => congruence(M, A));
  return now.plus(after, -1);
}

/** The point at which some LMIs hold with the widest margin, if that is positive. */
export async function widestMargin(
  unknowns: Unknowns,
  margin: number,
  lmis: readonly AffineMatrix[],
  watch: Watch,
): Promise<Vector | undefined> {
  const inequalities = lmis.map(({ semidefinite }) => semidefinite);
  const found = await solveSdp({ objective: unknowns.maximising(margin), rows: [], inequalities }, watch);
  return found && found.value > 0 ? found.point : undefined;
}
