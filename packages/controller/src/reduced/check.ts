// The check of a reduced controller's structure. Only `verify` says whether its law is what it claims to be.

import { checkGroup, checkLaw, isSolved, kindOf, overlaps } from "@polylaw/laws/internal";
import { InputError } from "@polylaw/numerics";
import {
  type AnyController,
  type Controller,
  checkController,
  checkHead,
  checkName,
  checkRegionLaw,
  isReduced,
  shapeOf,
} from "../controller.js";
import { checkOnLevels } from "../on-levels.js";

/** Checks the structure of what claims to be a controller, reduced or not. */
export function checkAnyController(value: unknown): AnyController {
  if (!isReduced(value)) return checkController(value);
  const { reduction, optimum, law } = value;
  const head = checkHead(value);
  checkGroup("reduction", reduction);
  checkName("reduction.method", reduction.method);
  if (typeof reduction.exact !== "boolean") throw new InputError("reduction.exact", "must be true or false");
  checkLaw(law, shapeOf(head.problem));
  checkOnLevels("law", law, head.problem);
  const { isExact = reduction.exact } = kindOf(law);
  if (reduction.exact !== isExact)
    throw new InputError("reduction.exact", `must be ${!reduction.exact} for a law of the kind ${law.kind}`);
  if (!reduction.exact && optimum !== undefined) throw new InputError("optimum", "is only for an exact law");
  if (optimum !== undefined || (reduction.exact && !isSolved(law))) checkRegionLaw("optimum", optimum, head.problem);
  if (optimum && overlaps(optimum)) throw new InputError("optimum.kind", 'must be "regions"');
  return { ...head, reduction, ...(optimum && { optimum }), law };
}

/** The controller of the critical regions: this one, or the one that it stands for, if it holds that. */
export const optimumOf = (given: unknown): Controller | undefined => optimumIn(checkAnyController(given));

/** The same, of a controller that has been checked. */
export function optimumIn(controller: AnyController): Controller | undefined {
  if (!isReduced(controller)) return controller;
  const { reduction: _, optimum, ...head } = controller;
  return optimum && { ...head, law: optimum };
}

/** Why a controller has no cells. */
export const whyNoCells = ({ law }: AnyController): string =>
  kindOf(law).isExact
    ? "this online controller holds no regions, and a proof or a set needs them"
    : "this controller solves a program at each state, and has no regions";
