// Other tools write "no bound" as a huge number. Resolving keeps such bounds, since a stored law may have been solved with them.
import { type Inequalities, largest, type Vector } from "@polylaw/numerics";
import type { ResolvedProblem, ResolvedRows } from "./resolved.js";

/** A bound of this size or more is none. */
export const NO_BOUND = 1e15;
/** A bound within this factor of its row's coefficients is only in large units. */
const LEAST_RATIO = 1e6;

const isHuge = (row: Vector, bound: number): boolean =>
  Math.abs(bound) >= Math.max(NO_BOUND, LEAST_RATIO * largest(row));

export function withoutHugeRows<Own extends Inequalities>(set: Own): Own {
  const isKept = (_: unknown, i: number): boolean => !isHuge(set.A[i], set.b[i]);
  return set.b.every(isKept) ? set : { ...set, A: set.A.filter(isKept), b: set.b.filter(isKept) };
}

/** The problem without its huge constraints, and the fields that had any. Its domain stays. */
export function withoutHugeConstraints(problem: ResolvedProblem): { problem: ResolvedProblem; fields: string[] } {
  const fields: string[] = [];
  if ("model" in problem) {
    const sets = Object.entries(problem.constraints).map(([name, set]) => {
      const own = typeof set === "string" ? set : withoutHugeRows(set);
      if (own !== set) fields.push(`constraints.${name}`);
      return [name, own];
    });
    return { problem: fields.length > 0 ? { ...problem, constraints: Object.fromEntries(sets) } : problem, fields };
  }
  const kept = <Own extends ResolvedRows>(name: string, program: Own): Own => {
    const { G, w, S } = program;
    const isKept = (_: unknown, i: number): boolean => !isHuge([...G[i], ...S[i]], w[i]);
    if (w.every(isKept)) return program;
    fields.push(`${name}.w`);
    // The rows are what tells the number of parameters, so one that always holds may have to stay.
    if (!w.some(isKept)) return { ...program, G: [G[0].map(() => 0)], w: [1], S: [S[0].map(() => 0)] };
    return { ...program, G: G.filter(isKept), w: w.filter(isKept), S: S.filter(isKept) };
  };
  const own = "mpqp" in problem ? { mpqp: kept("mpqp", problem.mpqp) } : { mplp: kept("mplp", problem.mplp) };
  return { problem: { ...problem, ...own }, fields };
}
