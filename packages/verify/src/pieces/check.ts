import type { CostFunction, PiecesFunction, Terms } from "@polylaw/controller/internal";
import type { WorkLimit } from "@polylaw/geometry/internal";
import { range } from "@polylaw/numerics/internal";
import type { ClosedLoopSystem } from "../closed-loop-system.js";
import { type Fault, unfit } from "../fault.js";
import { ConditionChecker } from "./checker.js";

async function checkAll(checker: ConditionChecker, terms: Terms | undefined): Promise<Fault | { isWhole: boolean }> {
  const { conditions } = checker;
  const malformed = conditions.checkShape(terms);
  if (malformed) return malformed;
  for await (const [, fault] of checker.each("piece", range(conditions.pieces.length), () => terms))
    if (fault) return fault;
  let isWhole = terms?.bound === undefined;
  for await (const [, found] of checker.each("cell", range(conditions.loop.cells.length), () => terms)) {
    if (found.fault) return found.fault;
    isWhole &&= found.isWhole;
  }
  return { isWhole };
}

/** Checks every condition. With no terms, the claim is only positive invariance. */
export async function checkPieces(
  system: ClosedLoopSystem,
  V: PiecesFunction | CostFunction,
  terms: Terms | undefined,
  workLimit: WorkLimit,
): Promise<Fault | { isWhole: boolean }> {
  if (system.formulas) return unfit("a function in pieces needs a piecewise affine system");
  if (V.kind === "cost" && (!system.controller || system.isDisturbed || terms?.level !== undefined))
    return unfit("a law's cost can show only that an undisturbed loop converges");
  // Terms go to other threads with each job, so they must not be a whole certificate.
  const bare = terms && { rate: terms.rate, bound: terms.bound, level: terms.level, target: terms.target };
  const found = await checkAll(new ConditionChecker(system, V, workLimit), bare);
  if ("isWhole" in found) return found;
  // Of overlapping candidates, the one that failed may never be chosen there.
  const isSure = !system.isOverlapping || (V.kind === "cost" && found.condition === "fall");
  return { ...found, isCertain: found.isCertain && isSure };
}
