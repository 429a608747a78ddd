// The proofs read the levels only as bounds, so a stored law must keep to them by its structure.
import { blocksOf, isSolved, type ReducedLaw, type RegionLaw } from "@polylaw/laws/internal";
import { InputError } from "@polylaw/numerics";
import { levelsOf, type ResolvedProblem } from "@polylaw/problem/internal";

/** The law's shape must have been checked. */
export function checkOnLevels(field: string, law: RegionLaw | ReducedLaw, problem: ResolvedProblem): void {
  const levels = levelsOf(problem);
  if (!levels) return;
  if (isSolved(law)) throw new InputError(`${field}.kind`, `a law of the kind ${law.kind} cannot keep to levels`);
  for (const { inputs, gains } of blocksOf(law, levels.length))
    for (const [i, input] of inputs.entries()) {
      const own = levels[input];
      if (own && gains.some(({ F, g }) => F[i].some(Boolean) || !own.includes(g[i])))
        throw new InputError(field, `gives input ${input + 1} a value that is not one of its levels`);
    }
}
