// The maximal invariant set of a slow loop has about a facet a step. An invariant subset with far fewer is nearly as large.

import {
  filled,
  fittedRegion,
  type Inequalities,
  identity,
  type Matrix,
  multiply,
  range,
  TOLERANCE,
} from "@polylaw/numerics";
import { carryBack, type Loop, withoutRedundancy } from "./convex-invariant.js";
import { strideLoop, stridesOf } from "./strides.js";
import type { Effort } from "./system.js";

/** A subset is sought until the maximal set is within this share of its size from it. */
const ACCURACY = 0.01;
/** With this many facets, which each give the law some regions, a rougher one is taken. */
const MANY_FACETS = 500;
const ROUGH_ACCURACY = 0.1;
/** Past this many steps the maximal set has thousands of facets, and a subset is tried first. */
const MOST_EXACT_STEPS = 1000;
/** The strides' errors, each tried in turn. */
const SHARES = range(10).map((k) => 2 ** -(k + 1));

export interface NearlyMaximalSet {
  readonly set: Inequalities;
  /** The maximal set lies within 1 + excess times this one. It is zero if they are the same. */
  readonly excess: number;
}

function power(A: Matrix, exponent: number): Matrix {
  if (exponent === 0) return identity(A.length);
  const root = power(A, Math.floor(exponent / 2));
  return exponent % 2 === 0 ? multiply(root, root) : multiply(multiply(root, root), A);
}

/** The least e for which 1 + e times the inner set holds the outer. */
function excessOf(inner: Inequalities, outer: Inequalities, dimension: number): number {
  return fittedRegion(outer, dimension)
    .maximize(inner.A)
    .map((answer, i) => (answer.status === "optimal" && inner.b[i] > 0 ? answer.value / inner.b[i] - 1 : Infinity))
    .reduce((most, excess) => Math.max(most, excess), 0);
}

async function strideSet(
  loop: Loop,
  limits: Inequalities,
  share: number,
  effort: Effort,
): Promise<NearlyMaximalSet | null> {
  const [{ A, f }] = loop.modes;
  const [innerStride, outerStride] = [stridesOf(A, share), stridesOf(A, share)];
  const inner = await carryBack(() => strideLoop(loop, innerStride()), limits, effort);
  if (!inner.finished || inner.pieces.length === 0) return null;
  // The constraints at the strides' ends alone give a set that holds the maximal one.
  const exactStride = (): Loop => ({ ...loop, modes: [{ A: power(A, outerStride()), f }] });
  const [outer] = (await carryBack(exactStride, limits, effort)).pieces;
  const set = withoutRedundancy(inner.pieces[0], A.length);
  const excess = excessOf(set, outer, A.length);
  return { set, excess: excess < TOLERANCE.flat ? 0 : excess };
}

async function largeSubset(loop: Loop, limits: Inequalities, effort: Effort): Promise<NearlyMaximalSet | null> {
  let best: NearlyMaximalSet | null = null;
  for (const share of SHARES) {
    const found = await strideSet(loop, limits, share, effort);
    if (!found) break;
    if (found.excess < (best?.excess ?? Infinity)) best = found;
    if (found.excess <= (found.set.b.length > MANY_FACETS ? ROUGH_ACCURACY : ACCURACY)) break;
  }
  return best;
}

/**
 * The maximal invariant set of x+ = A x, for any of some matrices, within constraints that hold the origin. If that takes
 * very many steps under one matrix, an invariant subset. Null if neither is found within the effort.
 */
export async function nearlyMaximalSet(
  matrices: readonly Matrix[],
  limits: Inequalities,
  effort: Effort,
): Promise<NearlyMaximalSet | null> {
  const origin = filled(matrices[0].length);
  const loop = { modes: matrices.map((A) => ({ A, f: origin })), disturbance: [origin] };
  const exact = async (steps: number): Promise<NearlyMaximalSet | null> => {
    const { pieces, finished } = await carryBack(() => loop, limits, { ...effort, steps });
    return finished ? { set: withoutRedundancy(pieces[0], origin.length), excess: 0 } : null;
  };
  if (matrices.length > 1) return exact(effort.steps);
  return (await exact(MOST_EXACT_STEPS)) ?? (await largeSubset(loop, limits, effort)) ?? exact(effort.steps);
}
