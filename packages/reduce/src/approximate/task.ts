// What an approximate method is given, and what it gives.
import {
  type BoxLaw,
  CONTROLLER_FORMAT,
  CONTROLLER_VERSION,
  type MergedLaw,
  type ReducedController,
  type ResolvedProblem,
} from "@polylaw/controller";
import { InfeasibleError, LimitError, NumericalError } from "@polylaw/numerics";
import type { Certificate } from "@polylaw/verify";
import type { Guard } from "./guard/guard.js";
import type { Study } from "./study.js";

/** With more parameters the cells multiply, so less of the domain is sought. */
const wantedShare = (states: number): number => (states <= 2 ? 0.9 : states === 3 ? 0.75 : 0.58);
/** A share that is sampled must clear the least by this much. */
const SAMPLING_ROOM = 0.02;

export interface ApproximationOptions {
  /** For fit: the short horizon whose regions are used. The default is 2. */
  readonly horizon?: number;
  /** For fit: neighbouring gains agree where their regions meet. */
  readonly continuous?: boolean;
  /** For boxes: the most times that a side is halved. */
  readonly depth?: number;
  /** For boxes: the error past which one is split, as a share of the input's size; or, for kd-tree, of the optimal cost. */
  readonly tolerance?: number;
  /** For iss-grid: one bound on the error for all states, or one for each part of a box, which is the default. */
  readonly bound?: "global" | "local";
  /** For iss-grid: infinity norms by LPs, which is the default; or Euclidean norms by LMIs. */
  readonly form?: "lp" | "lmi";
  /** For iss-grid: within this share of the domain's size from the origin, the error allowed stops shrinking. */
  readonly ultimate?: number;
  /** The least share of the exact domain that an approximation must keep. Under a budget, the default is 0.8. */
  readonly keep?: number;
  /** Leaves out the conditions that make the proof. The result has no certificate, and never wins a budget. */
  readonly unproven?: boolean;
}

export type ApproximateLaw = BoxLaw | MergedLaw;

export const approximationOf = (problem: ResolvedProblem, method: string, law: ApproximateLaw): ReducedController => ({
  format: CONTROLLER_FORMAT,
  version: CONTROLLER_VERSION,
  problem,
  reduction: { method, exact: false },
  law,
});

export interface Candidate {
  readonly law: ApproximateLaw;
  /** Absent only if none was asked for. */
  readonly certificate?: Certificate;
  readonly contents: string;
  readonly figures: Readonly<Record<string, number | boolean>>;
}

export interface Budget {
  readonly bytes: number;
  readonly keep: number;
  /** Whether the other methods are tried too. */
  readonly hasRivals: boolean;
  /** The bytes of one number. */
  readonly realBytes: number;
  /** The size of a law's module. */
  sizeOf(law: ApproximateLaw): Promise<number>;
}

export interface ApproximationTask {
  readonly study: Study;
  readonly options: ApproximationOptions;
  readonly budget?: Budget;
}

/** A way to trade cost for memory. It is not trusted: the checker judges the certificate that it proposes. */
export interface Approximation {
  /** Whether it starts from the exact law's regions, and not from the problem's QP. */
  readonly needsRegions: boolean;
  readonly options: readonly (keyof ApproximationOptions)[];
  whyNot(problem: ResolvedProblem): string | undefined;
  /** Under a budget, the best law that fits; or else the smallest. */
  propose(task: ApproximationTask): Promise<Candidate>;
}

/** Whether an error ends one way to a law, and leaves others open. */
export const isSetback = (error: unknown): error is Error =>
  error instanceof NumericalError ||
  error instanceof InfeasibleError ||
  (error instanceof LimitError && error.limit === "iterations");

/** The first of some attempts that gives a law within the budget; or else the smallest law; or the first failure. */
export async function firstThatFits(
  attempts: AsyncIterable<() => Promise<Candidate>>,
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
        if (!isSetback(error)) throw error;
        failure ??= error;
      }
    }
  } catch (error) {
    if (!isSetback(error)) throw error;
    failure ??= error;
  }
  if (smallest) return smallest;
  throw failure;
}

/** An attempt under each guard that the plant allows, the one with the largest region first. */
export async function* underGuards(
  { study, options, budget }: ApproximationTask,
  attempt: (guard: Guard) => Promise<Candidate>,
): AsyncGenerator<() => Promise<Candidate>> {
  const required = budget?.keep ?? options.keep;
  const least = Math.min(1, (required ?? 0.5) + SAMPLING_ROOM);
  const guards = options.unproven
    ? [study.looseGuard()]
    : study.ladder.guards(Math.max(least, wantedShare(study.plant.states)), least, required);
  for await (const guard of guards) yield () => attempt(guard);
}
