// Compares a reduced law with the optimum that it stands for, at every state.
import { prepare, prepareReduction, type ReducedController, whyNoCells } from "@polylaw/controller";
import type { WorkLimit } from "@polylaw/geometry/internal";
import { addScaled, largest, toFrame } from "@polylaw/numerics";
import { type Fault, unfit } from "../fault.js";
import { checkExplicit } from "./explicit.js";
import { NormalisedLaw } from "./normalised-law.js";
import { checkOnline } from "./online.js";

/** The checker sees only the space around the optimum's box, so the reduced law must keep near that. */
const FURTHEST = 1.5;

/** `known` saves normalising the same optimum again. */
export function checkEquality(
  given: ReducedController,
  workLimit: WorkLimit,
  known?: NormalisedLaw,
): Fault | undefined {
  const { controller, optimum, partition, limits } = prepareReduction(given);
  const { law } = controller;
  if (!optimum) return unfit(whyNoCells(given));
  const own = prepare(optimum).partition.frame;
  const corners = [1, -1].flatMap((sign) =>
    toFrame(own, addScaled(partition.frame.centre, sign, partition.frame.halfWidth)),
  );
  if (!(largest(corners) < FURTHEST)) return unfit("the reduced law's domain is far larger than the optimum's");
  const reference = known ?? new NormalisedLaw(optimum, workLimit);
  return law.kind === "online" ? checkOnline(reference, given, law) : checkExplicit(reference, law, limits);
}
