// How an approximate method goes from one attempt at a law to the next.
import { InfeasibleError, LimitError, NumericalError } from "@polylaw/numerics";
import { fits, shareOfBudget } from "../budget.js";
import type { ContractiveSet } from "./contractive/set.js";
import type { ApproximateLaw, ApproximationTask, Attempt, Budget, Candidate } from "./task.js";

/** With more parameters the cells multiply, so less of the domain is sought. */
const wantedShare = (states: number): number => (states <= 2 ? 0.9 : states === 3 ? 0.75 : 0.58);
/** A share that is sampled must clear the least by this much. */
const SAMPLING_ROOM = 0.02;

/** Whether an error ends one way to a law, and leaves others open. */
const endsOneAttempt = (error: unknown): error is Error =>
  error instanceof NumericalError ||
  error instanceof InfeasibleError ||
  (error instanceof LimitError && error.limit === "iterations");

/** The first of some attempts that gives a law within the budget; or else the nearest to that; or the first failure. */
export async function firstThatFits(
  attempts: AsyncIterable<Attempt> | Iterable<Attempt>,
  budget: Budget | undefined,
): Promise<Candidate> {
  let [smallest, least, failure]: [Candidate | undefined, number, Error | undefined] = [undefined, Infinity, undefined];
  try {
    for await (const attempt of attempts) {
      try {
        const candidate = await attempt();
        const share = budget ? shareOfBudget(await budget.sizeOf(candidate.law), budget) : 0;
        if (share <= 1) return candidate;
        if (share < least) [smallest, least] = [candidate, share];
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

/** Of some settings, the one whose law loses least; or, of equals, the last. */
export function losingLeast<Setting>(
  settings: readonly Setting[],
  lawOf: (setting: Setting) => ApproximateLaw,
  budget: Budget,
): Setting {
  if (settings.length === 1) return settings[0];
  const losses = settings.map((setting) => budget.lossOf(lawOf(setting)));
  return settings[losses.lastIndexOf(Math.min(...losses))];
}

/**
 * Tries settings from the coarsest on, for as long as the law fits and `changes` from the last, and gives the law that
 * loses least. A first law that does not fit is still given.
 */
export async function bestThatFits<Setting>(
  [first, ...settings]: readonly Setting[],
  attempt: (setting: Setting) => Promise<Candidate>,
  budget: Budget,
  changes: (from: Candidate, to: Candidate) => boolean = () => true,
): Promise<Candidate> {
  const isWithin = async ({ law }: Candidate): Promise<boolean> => fits(await budget.sizeOf(law), budget);
  const found = [await attempt(first)];
  for (const setting of (await isWithin(found[0])) ? settings : []) {
    const finer = await attempt(setting).catch((error: unknown) =>
      endsOneAttempt(error) ? undefined : Promise.reject(error),
    );
    if (!finer || !changes(found[found.length - 1], finer) || !(await isWithin(finer))) break;
    found.push(finer);
  }
  return losingLeast(found, ({ law }) => law, budget);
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
