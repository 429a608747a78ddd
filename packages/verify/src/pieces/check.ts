import type { CostFunction, PiecesFunction, Terms } from "@polylaw/controller/internal";
import type { WorkLimit } from "@polylaw/geometry/internal";
import { range } from "@polylaw/numerics/internal";
import type { ClosedLoopSystem } from "../closed-loop-system.js";
import { type Fault, unfit } from "../fault.js";
import { Inspection } from "./inspection.js";

async function inspect(inspection: Inspection, terms: Terms | undefined): Promise<Fault | { isWhole: boolean }> {
  const { examination } = inspection;
  const misshapen = examination.checkShape(terms);
  if (misshapen) return misshapen;
  for await (const [, fault] of inspection.each("piece", range(examination.pieces.length), () => terms))
    if (fault) return fault;
  let isWhole = terms?.bound === undefined;
  for await (const [, found] of inspection.each("cell", range(examination.loop.cells.length), () => terms)) {
    if (found.fault) return found.fault;
    isWhole &&= found.isWhole;
  }
  return { isWhole };
}

/** Checks every condition. With no terms, the claim is only that the loop stays. */
export async function checkPieces(
  subject: ClosedLoopSystem,
  V: PiecesFunction | CostFunction,
  terms: Terms | undefined,
  effort: WorkLimit,
): Promise<Fault | { isWhole: boolean }> {
  if (subject.formulas) return unfit("a function in pieces needs a piecewise affine system");
  if (V.kind === "cost" && (!subject.controller || subject.isDisturbed || terms?.level !== undefined))
    return unfit("a law's cost can show only that an undisturbed loop converges");
  // Terms go to other threads with each job, so they must not be a whole certificate.
  const bare = terms && { rate: terms.rate, bound: terms.bound, level: terms.level, target: terms.target };
  const found = await inspect(new Inspection(subject, V, effort), bare);
  if ("isWhole" in found) return found;
  // Of overlapping candidates, the one that failed may never be chosen there.
  const isSure = !subject.isOverlapping || (V.kind === "cost" && found.condition === "fall");
  return { ...found, isCertain: found.isCertain && isSure };
}
