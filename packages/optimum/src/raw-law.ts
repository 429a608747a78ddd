// Solves a program that the user states as matrices.

import { beside, type Matrix, type Vector, withoutIdleNoise } from "@polylaw/numerics";
import { type ParametricProgram, solveProgram, solveWithBinaries } from "@polylaw/parametric";
import { type ResolvedMplp, type ResolvedMpqp, sizesOf } from "@polylaw/problem/internal";
import { withConstants } from "./constants.js";
import type { Job, Optimum } from "./mpc-law.js";

export function rawProgram(problem: ResolvedMpqp | ResolvedMplp): ParametricProgram {
  const { f, G, w, S, Ge, we, Se } = "mpqp" in problem ? problem.mpqp : problem.mplp;
  const affine = (slope: Matrix, constant: Vector): Matrix => slope.map((row, i) => [...row, constant[i]]);
  const bounds = withoutIdleNoise(beside([...G, ...Ge], [...S, ...Se]), [...w, ...we]);
  return withConstants({
    ...("mpqp" in problem ? { H: problem.mpqp.H, F: affine(problem.mpqp.F, f) } : { c: f }),
    parameters: sizesOf(problem).parameters,
    inequalities: { G, S: affine(S, bounds) },
    equalities: { G: Ge, S: affine(Se, bounds.slice(w.length)) },
    domain: problem.domain,
  });
}

export async function rawLawOf(
  problem: ResolvedMpqp | ResolvedMplp,
  job: Job,
): Promise<Optimum & { readonly nonUnique?: true }> {
  const program = rawProgram(problem);
  const { binary } = "mpqp" in problem ? problem.mpqp : problem.mplp;
  if (binary) {
    const { regions, overlapping, nonUniqueAt } = await solveWithBinaries(program, binary, job);
    return { ...(nonUniqueAt && { nonUnique: true }), law: { kind: overlapping ? "candidates" : "regions", regions } };
  }
  const { regions, feasibleSet, nonUniqueAt } = await solveProgram(program, job);
  return { feasibleSet, ...(nonUniqueAt && { nonUnique: true }), law: { kind: "regions", regions } };
}
