// What a verdict on a problem's loop takes for granted, in words.
import { counted } from "@polylaw/numerics";
import { delaysOf, type ResolvedProblem } from "@polylaw/problem/internal";

/** Sentences, without their full stops. */
export function assumptionsOf(problem: ResolvedProblem): string[] {
  if (!("model" in problem)) return [];
  const { states, hiddenStates } = problem.model;
  const { lead } = delaysOf(problem);
  return [
    ...(states
      ? ["The claim is about the plant's linearisation at its operating point, and not about its formulas"]
      : []),
    ...(hiddenStates ? ["The claim assumes state feedback, and does not cover an observer of the outputs"] : []),
    ...(lead > 0 ? [`The states are those predicted over the delay, ${counted(lead, "sample")} ahead`] : []),
    ...(lead > 0 && problem.disturbance
      ? ["The plant's own differ from them by what the disturbance adds within the delay"]
      : []),
  ];
}
