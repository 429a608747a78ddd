import { finestThatFits } from "../attempts.js";
import type { ApproximationOptions, Budget, Candidate } from "../task.js";

const DEFAULT_TOLERANCE = 0.5;
/** What a budget tries, as shares of each input's size. */
const TOLERANCES = [2, 1, 0.5, 0.25, 0.1, 0.03, 0.01];

/** The law at the stated tolerance; or else the finest within the budget; or else that at the default. */
export const atTolerance = (
  at: (tolerance: number) => Promise<Candidate>,
  { tolerance }: ApproximationOptions,
  budget: Budget | undefined,
): Promise<Candidate> =>
  budget && tolerance === undefined ? finestThatFits(TOLERANCES, at, budget) : at(tolerance ?? DEFAULT_TOLERANCE);
