// Checks what a certificate says of rounding: the bound on the error, and then the proof of the loop under it.
import { type AnyController, type Controller, cellsOf } from "@polylaw/controller";
import { InfeasibleError, largest } from "@polylaw/numerics";
import type { Rounding } from "../certificate.js";
import { FramedLaw } from "../equality/framed-law.js";
import type { Effort } from "../pieces/space.js";
import { errorBoundOf } from "./bound.js";

/** Why the stated error may be too small, if it may. */
export function doubtOfError(file: AnyController, { precision, error }: Rounding, effort: Effort): string | undefined {
  if ("exportAs" in file && file.exportAs !== undefined)
    return "a bound on rounding needs the exported form in the file, and not exportAs";
  try {
    const bound = errorBoundOf(file, precision, new FramedLaw(cellsOf(file) as Controller, effort));
    if (!bound) return "an online law has no proven bound on its rounding";
    const isCovered = bound.error.length === error.length && bound.error.every((least, i) => least <= error[i]);
    return isCovered
      ? undefined
      : `the error in ${precision} may be as large as ${largest(bound.error).toPrecision(3)}, which is more than is stated`;
  } catch (failure) {
    if (failure instanceof InfeasibleError) return failure.message;
    throw failure;
  }
}
