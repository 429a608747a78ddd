// How far an exported evaluator's input can be from the optimum's.
import {
  type AnyController,
  type Controller,
  cannotHold,
  cellsOf,
  isReduced,
  isSolved,
  type Precision,
} from "@polylaw/controller";
import type { Vector, Watch } from "@polylaw/numerics";
import { type FramedLaw, heldBound, MOST_ERROR, roundedUp } from "@polylaw/verify";
import { sampleInterpolated } from "./approximate/interpolate/samples.js";
import { sampleOnline } from "./methods/online-samples.js";

/** The stated error of a law that solves a program is this many times the most seen. */
const HEADROOM = 50;

/** For each input, in the user's units. */
export interface RoundingError {
  readonly bound: Vector;
  /** The part of it that remains away from the regions' boundaries. */
  readonly inside: Vector;
  /** False if it comes from samples. */
  readonly proven: boolean;
}

/** It throws an `InfeasibleError` if the precision cannot hold the law. */
export async function roundingErrorOf(
  controller: AnyController,
  precision: Precision,
  frame: (optimum: Controller) => FramedLaw,
  watch: Watch,
): Promise<RoundingError> {
  if (!isReduced(controller) || !isSolved(controller.law)) {
    const { error = [], inside = [] } =
      heldBound(controller, precision, frame(cellsOf(controller) as Controller)) ?? {};
    return { bound: error, inside, proven: true };
  }
  const { iterations, errors, sizes } = await (controller.law.kind === "online" ? sampleOnline : sampleInterpolated)(
    controller,
    precision,
    watch,
  );
  // In f64, a state on the edge can be off by as much as the comparison with the regions allows.
  const bound = errors.map((error, i) => roundedUp(Math.max(HEADROOM * error, 1e-7 * sizes[i])));
  if (iterations < 0 || bound.some((error, i) => !(error <= MOST_ERROR * sizes[i])))
    throw cannotHold(precision, "its program is too ill-conditioned for the small solver");
  return { bound, inside: bound, proven: false };
}
