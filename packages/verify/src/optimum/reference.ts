// The optimum of a file's problem, from that problem alone.
import { CONTROLLER_FORMAT, CONTROLLER_VERSION, type Controller } from "@polylaw/controller";
import { isTimeLimit, KernelMemoryError, PolylawError, type Watch } from "@polylaw/numerics/internal";
import { solveStored } from "@polylaw/optimum/internal";
import { DEFAULT_MAX_REGIONS } from "@polylaw/parametric";
import type { ResolvedProblem } from "@polylaw/problem";
import { areSameRegions } from "./same-regions.js";

/** The message of an error that says only that a problem could not be solved. Others are thrown again. */
export function whyUnsolved(error: unknown): string {
  if (isTimeLimit(error) || !(error instanceof PolylawError || error instanceof KernelMemoryError)) throw error;
  return (error as Error).message;
}

/** It solves the problem when it is first asked, and only once. */
export class Reference {
  readonly problem: ResolvedProblem;
  /** It is silent, since the problem's warnings were given when the file was made. */
  readonly watch: Watch;
  /** The optimum, once it is known; or why it cannot be. */
  found: Controller | string | undefined;

  /** `solved` is for a caller that has just solved the problem. It must never come from a file. */
  constructor(problem: ResolvedProblem, watch: Watch, solved?: Controller) {
    this.problem = problem;
    this.watch = watch.withoutWarnings();
    this.found = solved;
  }

  /** `stored` are regions that may be the optimum's, so the solver is allowed as many. */
  async solved(stored: Controller): Promise<Controller | string> {
    const { problem, watch } = this;
    const maxRegions = Math.max(DEFAULT_MAX_REGIONS, 4 * stored.law.regions.length);
    try {
      if (this.found) return this.found;
      const optimum = await solveStored(problem, { watch, maxRegions });
      // The law does not depend on the observer, but a controller must have its own.
      this.found = {
        format: CONTROLLER_FORMAT,
        version: CONTROLLER_VERSION,
        problem,
        observer: stored.observer,
        ...optimum,
      };
    } catch (error) {
      this.found = whyUnsolved(error);
    }
    return this.found;
  }

  /** Whether some regions are the very ones that the problem gives. */
  async gives(stored: Controller): Promise<boolean> {
    const solved = await this.solved(stored);
    return typeof solved !== "string" && areSameRegions(stored, solved);
  }
}
