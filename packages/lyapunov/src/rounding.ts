// What a certificate can say of the loop as it runs, rounding included.
import {
  type AnyController,
  type Certificate,
  type Controller,
  isApproximate,
  type Rounding,
} from "@polylaw/controller/internal";
import { WorkLimit } from "@polylaw/geometry/internal";
import type { Precision } from "@polylaw/laws";
import type { Watch } from "@polylaw/numerics";
import {
  type ClosedLoopSystem,
  distanceOf,
  heldBound,
  inflatedLoopOf,
  MOST_ERROR,
  NormalisedLaw,
  type Proven,
  type Rounded,
  roundedSystem,
  roundedUp,
} from "@polylaw/verify/internal";
import { dismissed } from "./method.js";

/** About a minute. */
const WORK = 5e9;

export const NO_BOUND = "the rounding of a law that solves a program is bounded only by a proof from its plans";

type Prover = (system: ClosedLoopSystem) => Promise<(Proven & { readonly certificate: Certificate }) | string>;

/** What goes into the certificate, if anything does, and what is said of it. */
export async function roundingOf(
  controller: AnyController,
  precision: Precision,
  system: ClosedLoopSystem,
  prove: Prover,
  watch: Watch,
): Promise<{ rounding?: Rounding; rounded: Rounded }> {
  if ((controller as Controller).exportAs === "online") return { rounded: { precision, reason: NO_BOUND } };
  const exact = new NormalisedLaw(system.stated as Controller, new WorkLimit(watch, WORK));
  const held = heldBound(controller, precision, exact)?.error;
  const inflated = isApproximate(controller)
    ? inflatedLoopOf(controller, precision, system, new WorkLimit(watch, WORK))
    : undefined;
  const error = inflated?.error.map(roundedUp) ?? held;
  if (!error) return { rounded: { precision, reason: NO_BOUND } };
  const attempt = async (): ReturnType<Prover> => {
    if (error.some((own, i) => own > MOST_ERROR * exact.units[i]))
      return "the law jumps, and rounding can take either side";
    try {
      return await prove(roundedSystem(inflated?.subject ?? system, error));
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
