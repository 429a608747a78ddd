// What a certificate can say of the loop as it runs, rounding included.
import { type AnyController, type Controller, isApproximate, type Precision } from "@polylaw/controller";
import type { Watch } from "@polylaw/numerics";
import {
  blurredLoopOf,
  type Certificate,
  distanceOf,
  Effort,
  FramedLaw,
  heldBound,
  MOST_ERROR,
  type Proven,
  type Rounded,
  type Rounding,
  roundedSubject,
  roundedUp,
  type Subject,
} from "@polylaw/verify";
import { dismissed } from "./method.js";

/** About a minute. */
const WORK = 5e9;

export const NO_BOUND = "an online law has no proven bound on its rounding";

type Prover = (subject: Subject) => Promise<(Proven & { readonly certificate: Certificate }) | string>;

/** What goes into the certificate, if anything does, and what is said of it. */
export async function roundingOf(
  controller: AnyController,
  precision: Precision,
  subject: Subject,
  prove: Prover,
  watch: Watch,
): Promise<{ rounding?: Rounding; rounded: Rounded }> {
  if ((controller as Controller).exportAs === "online") return { rounded: { precision, reason: NO_BOUND } };
  const framed = new FramedLaw(subject.controller as Controller, new Effort(watch, WORK));
  const held = heldBound(controller, precision, framed)?.error;
  const blurred = isApproximate(controller)
    ? blurredLoopOf(controller, precision, subject, new Effort(watch, WORK))
    : undefined;
  const error = blurred?.error.map(roundedUp) ?? held;
  if (!error) return { rounded: { precision, reason: NO_BOUND } };
  const attempt = async (): ReturnType<Prover> => {
    if (error.some((own, i) => own > MOST_ERROR * framed.units[i]))
      return "the law jumps, and rounding can take either side";
    try {
      return await prove(roundedSubject(blurred?.subject ?? subject, error));
    } catch (failure) {
      return dismissed(failure).message;
    }
  };
  const found = await attempt();
  if (typeof found === "string")
    return { rounding: { precision, error }, rounded: { precision, error, reason: found } };
  const { certificate: proof, outcome: _, ...verdict } = found;
  return { rounding: { precision, error, proof }, rounded: { precision, error, ...verdict, ...distanceOf(proof) } };
}
