// Compares a reduced law with the optimum that it stands for, at every state.
import {
  type Controller,
  prepare,
  prepareReduction,
  type ReducedController,
  whyNoCells,
} from "@polylaw/controller/internal";
import type { WorkLimit } from "@polylaw/geometry/internal";
import { addScaled, largest, toFrame } from "@polylaw/numerics";
import { checkCertificate } from "../certificate.js";
import { type Fault, firstOf, unfit } from "../fault.js";
import { certifiedSetOf, frameAroundSet, inputSizesOnSet } from "../focus.js";
import { checkExplicit } from "./explicit.js";
import { NormalisedLaw, type View } from "./normalised-law.js";
import { checkOnline } from "./online.js";
import { viewsOfOrigin } from "./origin.js";

/** The checker sees only the space around the optimum's box, so the reduced law must keep near that. */
const FURTHEST = 1.5;

/** Where a certified set or its inputs are far smaller than the optimum's, the view that suits them. */
function viewOfSet(
  reference: NormalisedLaw,
  { certificate }: ReducedController,
  workLimit: WorkLimit,
): View | undefined {
  const { optimum, frame, units } = reference;
  const set = certificate && certifiedSetOf(checkCertificate(certificate, frame.centre.length), optimum);
  if (!set) return undefined;
  const [around, sizes] = [frameAroundSet(set, frame, workLimit), inputSizesOnSet(set, optimum, reference, workLimit)];
  return (around ?? sizes) && { frame: around ?? frame, units: sizes ?? units };
}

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
  const compare = (exact: NormalisedLaw): Fault | undefined =>
    law.kind === "online" ? checkOnline(exact, given, law) : checkExplicit(exact, law, limits);
  const compareIn = (view?: View & { optimum?: Controller }): Fault | undefined =>
    view && compare(new NormalisedLaw(view.optimum ?? optimum, workLimit, undefined, view));
  return (
    compare(reference) ??
    compareIn(viewOfSet(reference, controller, workLimit)) ??
    firstOf(law.kind === "online" ? [] : viewsOfOrigin(reference), compareIn)
  );
}
