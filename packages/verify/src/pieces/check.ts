import { filled } from "@polylaw/numerics";
import type { CostFunction, PiecesFunction, Terms } from "../certificate.js";
import { type Fault, firstOf, unfit } from "../fault.js";
import { RoundedExamination } from "../rounding/fall.js";
import type { Subject } from "../subject.js";
import { Examination } from "./examination.js";
import { FramedLoop } from "./framed-loop.js";
import { CostExamination } from "./least-cost.js";
import type { Effort } from "./space.js";

/** The subject in the frame of its domain, or of the scale if it has none. */
export function frameLoop(subject: Subject, scale: PiecesFunction["scale"], effort: Effort): FramedLoop {
  const { frame = { centre: filled(subject.states), halfWidth: scale ?? filled(subject.states, 1) } } = subject;
  return new FramedLoop(subject, frame, effort);
}

export const examine = (loop: FramedLoop, V: PiecesFunction | CostFunction): Examination =>
  V.kind === "cost"
    ? new CostExamination(loop, V)
    : new (loop.subject.isRounded && loop.subject.isDisturbed ? RoundedExamination : Examination)(loop, V.pieces);

/** Checks every condition. With no terms, the claim is only that the loop stays. */
export async function checkPieces(
  subject: Subject,
  V: PiecesFunction | CostFunction,
  terms: Terms | undefined,
  effort: Effort,
): Promise<Fault | { isWhole: boolean }> {
  if (subject.formulas) return unfit("a function in pieces needs a piecewise affine system");
  if (V.kind === "cost" && (!subject.controller || subject.isDisturbed || terms?.level !== undefined))
    return unfit("a law's cost can show only that an undisturbed loop converges");
  const examination = examine(frameLoop(subject, V.kind === "pieces" ? V.scale : undefined, effort), V);
  const { pieces } = examination;
  let fault =
    examination.checkShape(terms) ??
    firstOf(
      pieces.keys(),
      (piece) => examination.checkCover(piece) ?? (terms && examination.checkValues(piece, terms)),
    );
  let isWhole = terms?.bound === undefined;
  const total = subject.modes.length;
  for (let cell = 0; cell < total && !fault; cell++) {
    const found = examination.stepsOf(cell);
    isWhole &&= found.isWhole;
    fault = firstOf(
      found.steps,
      (step) => examination.checkStay(step, terms) ?? (terms && examination.checkFall(step, terms)),
    );
    await effort.watch.pause({ stage: "cells checked", done: cell, total });
  }
  // Of overlapping candidates, the one that failed may never be chosen there.
  const isSure = subject.controller?.law.kind !== "candidates" || (V.kind === "cost" && fault?.condition === "fall");
  return fault ? { ...fault, isCertain: fault.isCertain && isSure } : { isWhole };
}
