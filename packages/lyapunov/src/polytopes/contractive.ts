// Symmetric polytopes that linear modes shrink.

import { gaugeRows, withOpposites } from "@polylaw/geometry/internal";
import {
  filled,
  type Inequalities,
  identity,
  LimitError,
  largestEntry,
  type Matrix,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import { invariantPolyhedron } from "@polylaw/systems";

const MAX_STEPS = 2000;
const MAX_ROWS = 1200;

/** One of each opposite pair of a symmetric polytope's rows, as the P of |P x| <= 1. */
function halfOf(set: Inequalities): Matrix {
  const generic = (row: Vector): number => row.reduce((sum, entry, j) => sum + entry * Math.exp(Math.sin(j + 1)), 0);
  return gaugeRows(set).filter((_, i) => generic(set.A[i]) > 0);
}

/**
 * The largest polytope within the unit cube that every mode maps into `rate` times itself, after each polytope on the
 * way to it. Rows are added until that holds (Blanchini); the last is absent if the steps or rows run out first.
 */
export async function contractiveSequence(
  matrices: readonly Matrix[],
  rate: number,
  watch: Watch,
): Promise<{ stages: Matrix[]; last?: Matrix }> {
  const origin = filled(matrices[0].length);
  const start = identity(origin.length);
  const stages: Matrix[] = [start];
  const tooMany = new LimitError("size", `the polytope has more than the limit of ${MAX_ROWS} facets`);
  try {
    const { pieces, finished } = await invariantPolyhedron(
      { modes: matrices.map((A) => ({ A, f: origin })), disturbance: [origin], rate },
      { A: withOpposites(start), b: filled(2 * start.length, 1) },
      {
        steps: MAX_STEPS,
        watch,
        onBound(_, __, sets) {
          const P = halfOf(sets()[0]);
          // A polytope that has shrunk this far is on its way to nothing.
          if (P.length * matrices.length > MAX_ROWS || !(largestEntry(P) < 1e8)) throw tooMany;
          stages.push(P);
        },
      },
    );
    return { stages, last: finished && pieces.length > 0 ? halfOf(pieces[0]) : undefined };
  } catch (error) {
    if (error !== tooMany) throw error;
    return { stages };
  }
}
