// How far an exported evaluator's input can be from the optimum's.

import { type AnyController, type Controller, cellsOf, isReduced } from "@polylaw/controller";
import { LpPolytope, type Polytope, WorkLimit } from "@polylaw/geometry/internal";
import { cannotHold, type Evaluator, isSolved, kindOf, type Precision } from "@polylaw/laws/internal";
import {
  endsOneSearch,
  isTimeLimit,
  LimitError,
  TOLERANCE,
  type Vector,
  type Watch,
  watchedAsync,
} from "@polylaw/numerics/internal";
import { sizesOf } from "@polylaw/problem/internal";
import { heldBound, MOST_ERROR, NormalisedLaw, roundedUp } from "@polylaw/verify/internal";
import { running, sampleExplicit, sampleInterpolated, sampleOnline } from "./sampled-error.js";

/** An error that is estimated is this many times the most seen. */
const HEADROOM = 50;
/** The work on a bound: some seconds in f64, and a minute in fewer bits. */
const WORK = { f64: 1e9, rounded: 4e9 };
/** In f64, past about this many pairs of regions whose boxes meet, that work would not be enough. */
const MOST_PAIRS = 5e5;

/** From this many parameters on, LPs find the same bound as vertices do, in less time. */
const PARAMETERS_FOR_LPS = 7;

/** A law's cells as LPs, if it has too many parameters for vertices. */
export const heldByLps = (cells: Controller, effort: WorkLimit): NormalisedLaw<Polytope> | undefined =>
  sizesOf(cells.problem).parameters >= PARAMETERS_FOR_LPS ? new NormalisedLaw(cells, effort, LpPolytope) : undefined;

/** For each input, in the user's units. */
export interface RoundingError {
  readonly bound: Vector;
  /** The part of it that remains away from the regions' boundaries. */
  readonly inside: Vector;
  /** False if it comes from samples. */
  readonly proven: boolean;
}

/** In f64, a state on the edge can be off by as much as the comparison with the regions allows. */
function estimated({ errors, sizes }: { errors: Vector; sizes: Vector }): RoundingError {
  const bound = errors.map((error, i) => roundedUp(Math.max(HEADROOM * error, TOLERANCE.sameOnline * (sizes[i] || 1))));
  return { bound, inside: bound, proven: false };
}

/** It throws an `InfeasibleError` if the precision cannot hold the law. */
export async function roundingErrorOf(
  controller: AnyController,
  precision: Precision,
  frame: (optimum: Controller) => NormalisedLaw<Polytope>,
  watch: Watch,
): Promise<RoundingError> {
  if (!isReduced(controller) || !isSolved(controller.law)) {
    const { error = [], inside = [] } =
      heldBound(controller, precision, frame(cellsOf(controller) as Controller)) ?? {};
    return { bound: error, inside, proven: true };
  }
  // An exact law solves the problem's own QP, so another solver can check it.
  const sample = kindOf(controller.law).isExact ? sampleOnline : sampleInterpolated;
  const { iterations, errors, sizes } = await sample(controller, precision, watch);
  const found = estimated({ errors, sizes });
  if (iterations < 0 || found.bound.some((error, i) => !(error <= MOST_ERROR * sizes[i])))
    throw cannotHold(precision, "its program is too ill-conditioned for the small solver");
  return found;
}

/**
 * The bound of an explicit law in f64 is found by LPs, or else estimated. In fewer bits it must be proven.
 * In f64, the end of `boundWatch` leaves an explicit law with the estimate, and an online one with nothing.
 */
export async function exportErrorOf(
  controller: AnyController,
  evaluator: Evaluator,
  watch: Watch,
  boundWatch?: Watch,
): Promise<RoundingError | undefined> {
  const { precision } = evaluator;
  const isDouble = precision === "f64";
  // An approximate law that solves a program has only its own f64 form to be compared with.
  if (isDouble && isSolved(controller.law) && !kindOf(controller.law).isExact) return undefined;
  const own = (isDouble && boundWatch) || watch;
  const effort = new WorkLimit(own, isDouble ? WORK.f64 : WORK.rounded);
  const frame = (cells: Controller): NormalisedLaw<Polytope> => {
    const { length } = cells.law.regions;
    if (isDouble && length * Math.min(length, 2 ** sizesOf(cells.problem).parameters) > MOST_PAIRS)
      throw new LimitError("size", "the law has too many regions");
    return heldByLps(cells, effort) ?? new NormalisedLaw(cells, effort, isDouble ? LpPolytope : undefined);
  };
  try {
    return await watchedAsync(own, () => roundingErrorOf(controller, precision, frame, own));
  } catch (failure) {
    if (own !== watch && isTimeLimit(failure)) {
      const isOnline = isSolved(controller.law);
      watch.warn(`the error bound is ${isOnline ? "not computed" : "only estimated"}, since time ran out`);
      if (isOnline) return undefined;
    } else if (!endsOneSearch(failure)) throw failure;
    if (isDouble) return estimated(sampleExplicit(cellsOf(controller) as Controller, await running(evaluator)));
    throw new LimitError("size", `the error in ${precision} could not be bounded: ${failure.message}`);
  }
}
