// Checks what a certificate says of rounding: the bound on the error, and then the proof of the loop under it.
import { type AnyController, type Controller, isApproximate, type Rounding } from "@polylaw/controller/internal";
import type { WorkLimit } from "@polylaw/geometry/internal";
import { InfeasibleError, largest } from "@polylaw/numerics";
import type { ClosedLoopSystem } from "../closed-loop-system.js";
import { NormalisedLaw } from "../equality/normalised-law.js";
import { errorBoundOf } from "./bound.js";
import { inflatedLoopOf } from "./inflated.js";

/** The loop that the stated error is added to; or why that error may be too small. */
export function loopBeforeError(
  file: AnyController,
  system: ClosedLoopSystem,
  { precision, error }: Rounding,
  workLimit: WorkLimit,
): ClosedLoopSystem | { readonly reason: string } {
  if (!system.controller) return { reason: "only a controller has rounding" };
  if ("exportAs" in file && file.exportAs !== undefined)
    return { reason: "a bound on rounding needs the exported form in the file, and not exportAs" };
  try {
    const inflated = isApproximate(file) ? inflatedLoopOf(file, precision, system, workLimit) : undefined;
    const bound = inflated ?? errorBoundOf(file, precision, new NormalisedLaw(system.stated as Controller, workLimit));
    if (!bound)
      return { reason: "the rounding of a law that solves a program is bounded only by a proof from its plans" };
    const isCovered = bound.error.length === error.length && bound.error.every((least, i) => least <= error[i]);
    if (isCovered) return inflated?.subject ?? system;
    const most = largest(bound.error).toPrecision(3);
    return { reason: `the error in ${precision} may be as large as ${most}, which is more than is stated` };
  } catch (failure) {
    if (failure instanceof InfeasibleError) return { reason: failure.message };
    throw failure;
  }
}
