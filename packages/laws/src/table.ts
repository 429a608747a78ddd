// Every kind of law. One that is in `ReducedLaw` and not in `KINDS`, or that lacks a part, fails to compile.

import { type Inequalities, InputError, type Vector } from "@polylaw/numerics";
import { show } from "@polylaw/problem/internal";
import { clipWithin } from "./block-law.js";
import { boxes } from "./boxes/index.js";
import type { BoxLaw } from "./boxes/tree.js";
import { type CandidateLaw, candidates } from "./candidates/index.js";
import { checkGroup } from "./checks.js";
import { type ClippedLaw, clipped } from "./clipped/index.js";
import { interpolation } from "./interpolation/index.js";
import type { InterpolatedLaw } from "./interpolation/law.js";
import type { Block, LawKind, RegionLaw, Shape } from "./kind.js";
import { type LiftedLaw, lifting } from "./lifting/index.js";
import { online } from "./online/index.js";
import type { OnlineLaw } from "./online/law.js";
import { type MergedLaw, regions } from "./regions/index.js";
import type { Point } from "./shift.js";

export type ReducedLaw = MergedLaw | CandidateLaw | ClippedLaw | LiftedLaw | OnlineLaw | BoxLaw | InterpolatedLaw;
export type Law = RegionLaw | ReducedLaw;

const KINDS: { readonly [Own in ReducedLaw as Own["kind"]]: LawKind<Own> } = {
  regions,
  candidates,
  clipped,
  lifting,
  online,
  boxes,
  interpolation,
};

export const kindOf = (law: Law): LawKind<Law> => KINDS[law.kind];

export function checkLaw(law: Law, shape: Shape): void {
  checkGroup("law", law);
  if (typeof law.kind !== "string" || !Object.hasOwn(KINDS, law.kind))
    throw new InputError("law.kind", `must be one of ${Object.keys(KINDS).join(", ")}, not ${show(law.kind)}`);
  kindOf(law).check(law, shape);
}

export const domainOf = (law: Law): readonly Inequalities[] => kindOf(law).domain(law);
export const blocksOf = (law: Law, inputs: number): readonly Block[] => kindOf(law).blocks?.(law, inputs) ?? [];
export const memoryOf = (law: Law): number => kindOf(law).memory?.(law) ?? 0;
/** A law that is looked up, over the deviations from a point. */
export const lawAbout = <Own extends Law>(law: Own, point: Point): Own => kindOf(law).about?.(law, point) as Own;
/** Whether the device solves a program, and does not just look its input up. */
export const isSolved = (law: Law): law is OnlineLaw | InterpolatedLaw => !kindOf(law).blocks;
/** The law, if it is the problem's own program, which a fallback can relax. */
export const relaxableOf = (law: Law): OnlineLaw | undefined =>
  isSolved(law) && kindOf(law).isExact ? (law as OnlineLaw) : undefined;
/** Whether its regions overlap, so that the boundaries between its gains are curved. */
export const overlaps = (law: Law): boolean => kindOf(law).cover === "cheapest";

/** The bounds to which a law's inputs are clipped: its own, within the problem's. */
export function clipOf(law: Law, { min, max }: { min: Vector; max: Vector }): { min: Vector; max: Vector } {
  const own = kindOf(law).clip?.(law);
  return own ? clipWithin(own, { min, max }) : { min, max };
}
