// What an export says of an online law's iterations.
import { type AnyController, type DescribeOptions, settingOf } from "@polylaw/controller";
import { kindOf, type OnlineLaw, relaxableOf, worstOperations } from "@polylaw/laws/internal";
import { counted, isTimeLimit, Watch } from "@polylaw/numerics/internal";
import { iterationBoundOf } from "./iteration-bound.js";

export interface IterationFacts {
  /** The solver gives up after this many. */
  readonly enforced: number;
  /** The most from a cold start at any feasible state, in real arithmetic. Null if the program is too large to tell. */
  readonly proven: { readonly iterations: number; readonly operations: number; readonly checked: "floating" } | null;
}

/** A law is exported several times, and in each precision. */
const known = new WeakMap<OnlineLaw, number | undefined>();

/** Undefined for any other law. At the end of `boundWatch`, the export does without the proof. */
export async function iterationFactsOf(
  controller: AnyController,
  options: DescribeOptions,
  boundWatch?: Watch,
): Promise<IterationFacts | undefined> {
  const law = relaxableOf(controller.law);
  if (!law) return undefined;
  const setting = settingOf(controller, options);
  try {
    if (!known.has(law))
      known.set(law, iterationBoundOf(law, setting.partition.frame, boundWatch ?? Watch.over(options)));
  } catch (error) {
    if (!(boundWatch && isTimeLimit(error))) throw error;
  }
  const [enforced, iterations] = [law.iterations, known.get(law)];
  if (iterations === undefined) return { enforced, proven: null };
  const operations = worstOperations(await kindOf(law).describe({ ...law, iterations }, setting, options));
  return { enforced, proven: { iterations, operations, checked: "floating" } };
}

export function describeIterations({ enforced, proven }: IterationFacts): string {
  const limit = `Iterations: at most ${enforced}, enforced`;
  if (!proven) return `${limit}. No count is proven`;
  const count = `${counted(proven.iterations, "iteration")} and ${proven.operations} operations`;
  return `${limit}. In real arithmetic, at most ${count} at any feasible state, proven by LPs in floating point, and not by the exact checker`;
}
