// What follows from the problem in a controller's file, whose horizon and terminal weight have been found.
import type { Watch } from "@polylaw/numerics";
import { type Mpqp, shortestPoint } from "@polylaw/parametric/internal";
import { plannedHorizonOf, type ResolvedMpc, type ResolvedProblem } from "@polylaw/problem/internal";
import { optionsOf } from "./choices.js";
import { condense } from "./condense.js";
import { gatherIngredients } from "./ingredients.js";
import { type Job, lawOf, type Optimum } from "./mpc-law.js";
import { rawLawOf } from "./raw-law.js";

export async function solveStored(problem: ResolvedProblem, job: Job): Promise<Optimum> {
  if (!("model" in problem)) return rawLawOf(problem, job);
  return lawOf(await gatherIngredients(problem, job.watch), plannedHorizonOf(problem), job);
}

/** The sequences of modes and levels of a problem that does not vary in time. */
export interface Sequences {
  /** How many choices each step has. */
  readonly options: readonly number[];
  /** The constraints under the first choices of a sequence, as a QP. It is feasible wherever some completion is. */
  constraints(sequence: readonly number[]): Mpqp;
}

export async function sequencesOf(problem: ResolvedMpc, watch: Watch): Promise<Sequences> {
  const ingredients = await gatherIngredients(problem, watch);
  const horizon = plannedHorizonOf(problem);
  return {
    options: optionsOf(ingredients, horizon),
    constraints(sequence) {
      const program = condense(ingredients, horizon, sequence);
      return "H" in program ? program : shortestPoint(program, program.c.length);
    },
  };
}
