import {
  combineCleanly,
  dotSize,
  filled,
  fittedRegion,
  type Inequalities,
  type JobOptions,
  LimitError,
  type Matrix,
  TOLERANCE,
  Watch,
} from "@polylaw/numerics";

const MAX_STEPS = 5000;

/** The rows of a set that matter. A set without an interior keeps them all. */
export function withoutRedundancy(set: Inequalities, dimension: number): Inequalities {
  const region = fittedRegion(set, dimension);
  if (region.kind !== "solid" || region.hasFineDetail) return set;
  const facets = region.facets();
  return { A: facets.map((i) => set.A[i]), b: facets.map((i) => set.b[i]) };
}

/**
 * The states from which the stable loop x+ = A x never leaves the limits, or null if there are none.
 * Each row is carried one step further back until it adds nothing (Gilbert and Tan).
 */
export async function maximalInvariantSet(
  A: Matrix,
  limits: Inequalities,
  options?: JobOptions,
): Promise<Inequalities | null> {
  const watch = Watch.over(options);
  const states = A.length;
  // Every trajectory tends to the origin.
  if (limits.b.some((bound) => bound < 0)) return null;
  let set = limits;
  let newest = limits;
  for (let step = 0; step < MAX_STEPS; step++) {
    const earlier = newest.A.map((row) => combineCleanly(row, A, filled(states)));
    const { b } = newest;
    const cuts = fittedRegion(set, states)
      .maximize(earlier)
      .map(
        (answer, i) =>
          answer.status !== "optimal" || answer.value - b[i] > TOLERANCE.sameRow * dotSize(earlier[i], answer.point),
      );
    if (!cuts.includes(true)) return withoutRedundancy(set, states);
    newest = { A: earlier.filter((_, i) => cuts[i]), b: b.filter((_, i) => cuts[i]) };
    set = { A: [...set.A, ...newest.A], b: [...set.b, ...newest.b] };
    await watch.pause({ stage: "invariant set", done: step, total: MAX_STEPS });
  }
  throw new LimitError(
    "iterations",
    `the invariant set still shrinks after the limit of ${MAX_STEPS} steps; the loop is very slow, or the origin lies on a limit`,
  );
}
