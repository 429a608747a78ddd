// How an approximate method goes from one attempt at a law to the next.
import { InfeasibleError, LimitError, NumericalError } from "@polylaw/numerics";
import type { ContractiveSet } from "./contractive/set.js";
import type { ApproximationTask, Attempt, Budget, Candidate } from "./task.js";

/** With more parameters the cells multiply, so less of the domain is sought. */
const wantedShare = (states: number): number => (states <= 2 ? 0.9 : states === 3 ? 0.75 : 0.58);
/** A share that is sampled must clear the least by this much. */
const SAMPLING_ROOM = 0.02;

/** Whether an error ends one way to a law, and leaves others open. */
const endsOneAttempt = (error: unknown): error is Error =>
  error instanceof NumericalError ||
  error instanceof InfeasibleError ||
  (error instanceof LimitError && error.limit === "iterations");

/** The first of some attempts that gives a law within the budget; or else the smallest law; or the first failure. */
export async function firstThatFits(
  attempts: AsyncIterable<Attempt> | Iterable<Attempt>,
  budget: Budget | undefined,
): Promise<Candidate> {
  let [smallest, least, failure]: [Candidate | undefined, number, Error | undefined] = [undefined, Infinity, undefined];
  try {
    for await (const attempt of attempts) {
      try {
        const candidate = await attempt();
        const bytes = (await budget?.sizeOf(candidate.law)) ?? 0;
        if (bytes <= (budget?.bytes ?? 0)) return candidate;
        if (bytes < least) [smallest, least] = [candidate, bytes];
      } catch (error) {
        if (!endsOneAttempt(error)) throw error;
        failure ??= error;
      }
    }
  } catch (error) {
    if (!endsOneAttempt(error)) throw error;
    failure ??= error;
  }
  if (smallest) return smallest;
  throw failure;
}

/**
 * Tries settings from the coarsest on, for as long as the law fits and `changes` from the last. A first law that does
 * not fit is still given.
 */
export async function finestThatFits<Setting>(
  [first, ...settings]: readonly Setting[],
  attempt: (setting: Setting) => Promise<Candidate>,
  budget: Budget,
  changes: (from: Candidate, to: Candidate) => boolean = () => true,
): Promise<Candidate> {
  const fits = async ({ law }: Candidate): Promise<boolean> => (await budget.sizeOf(law)) <= budget.bytes;
  let best = await attempt(first);
  for (const setting of (await fits(best)) ? settings : []) {
    const finer = await attempt(setting).catch((error: unknown) =>
      endsOneAttempt(error) ? undefined : Promise.reject(error),
    );
    if (!finer || !changes(best, finer) || !(await fits(finer))) break;
    best = finer;
  }
  return best;
}

/** The shares of the domain that are sought, that will do, and that must be kept. */
export function sharesOf(task: ApproximationTask): [wanted: number, least: number, required: number] {
  const { context, options, budget } = task;
  const required = budget?.keep ?? options.keep;
  const least = Math.min(1, (required ?? 0.5) + SAMPLING_ROOM);
  return [Math.max(least, wantedShare(context.plant.states)), least, required ?? 0];
}

/** An attempt on each contractive set of the sweep, the largest first. */
export async function* onContractiveSets(
  task: ApproximationTask,
  attempt: (contractive: ContractiveSet) => Promise<Candidate>,
): AsyncGenerator<Attempt> {
  const { context, options } = task;
  const contractiveSets = options.unproven ? [context.feasibleSet()] : context.sweep.contractiveSets(...sharesOf(task));
  for await (const contractive of contractiveSets) yield () => attempt(contractive);
}
