// Whether a precision holds a law well enough to export it.
import type { AnyController } from "@polylaw/controller";
import type { Polytope } from "@polylaw/geometry/internal";
import { cannotHold, type Precision } from "@polylaw/laws";
import { labelsOf } from "@polylaw/problem";
import type { NormalisedLaw } from "../equality/normalised-law.js";
import { type ErrorBound, errorBoundOf, jumpsOf } from "./bound.js";

/** Of an input's size. */
export const MOST_ERROR = 0.05;

/** Up to two digits, which also leaves room for another machine's last bits. */
export function roundedUp(value: number): number {
  const near = Number((1.001 * value).toPrecision(2));
  return near >= 1.001 * value ? near : Number((near + 10 ** (Math.floor(Math.log10(near)) - 1)).toPrecision(2));
}

/** The bound; or an error, if it is large and not only because the law itself jumps. */
export function heldBound(
  controller: AnyController,
  precision: Precision,
  normalised: NormalisedLaw<Polytope>,
): ErrorBound | undefined {
  const bound = errorBoundOf(controller, precision, normalised);
  if (!bound) return undefined;
  const { error, inside } = bound;
  const isLarge = (value: number, i: number): boolean => !(value <= MOST_ERROR * normalised.units[i]);
  if (precision !== "f64" && error.some(isLarge)) {
    const jumps = jumpsOf(normalised);
    const input = error.findIndex((own, i) => isLarge(inside[i], i) || (isLarge(own, i) && jumps[i] < MOST_ERROR / 2));
    if (input >= 0)
      throw cannotHold(
        precision,
        `the input ${labelsOf(controller.problem).u[input].name} could be wrong by ${roundedUp(error[input])}, which is over ${100 * MOST_ERROR}% of its size`,
      );
  }
  return { error: error.map(roundedUp), inside: inside.map(roundedUp) };
}
