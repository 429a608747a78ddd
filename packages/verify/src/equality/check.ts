// Compares a reduced law with the optimum that it stands for, at every state.

import {
  centredController,
  isTracking,
  prepare,
  prepareReduction,
  type ReducedController,
  restOf,
  whyNoCells,
} from "@polylaw/controller/internal";
import type { WorkLimit } from "@polylaw/geometry/internal";
import { addScaled, type Frame, largest, toFrame } from "@polylaw/numerics";
import { inputBoundsOf } from "@polylaw/problem/internal";
import { checkCertificate } from "../certificate.js";
import { absoluteState } from "../closed-loop-system.js";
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
  const [optimum, rest] = [centredController(reference.optimum), restOf(reference.optimum.problem)];
  const moved = (own: Frame, sign: number): Frame =>
    rest ? { ...own, centre: addScaled(own.centre, sign, rest.parameter) } : own;
  const [frame, { units }] = [moved(reference.frame, -1), reference];
  const set =
    certificate &&
    !isTracking(certificate) &&
    certifiedSetOf(checkCertificate(certificate, frame.centre.length), optimum);
  if (!set) return undefined;
  const [around, sizes] = [
    frameAroundSet(set, frame, workLimit),
    inputSizesOnSet(set, optimum, { frame, units }, workLimit),
  ];
  return (around ?? sizes) && { frame: moved(around ?? frame, 1), units: sizes ?? units };
}

/** It is done in deviations, since absolute units have too few digits there. */
function compareAtOrigin(
  reduced: ReducedController,
  reference: NormalisedLaw,
  workLimit: WorkLimit,
): Fault | undefined {
  const { frame, units, reach, optimum } = reference;
  const [{ law, problem }, origin] = [centredController(reduced), restOf(reduced.problem)?.parameter];
  const fault = firstOf(viewsOfOrigin({ optimum: centredController(optimum), frame, units, reach }), (view) =>
    checkExplicit(
      new NormalisedLaw(view.optimum, workLimit, undefined, view),
      law as Parameters<typeof checkExplicit>[1],
      inputBoundsOf(problem),
    ),
  );
  return fault?.state ? { ...fault, state: absoluteState(fault.state, { origin }) } : fault;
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
  const compareIn = (view?: View): Fault | undefined =>
    view && compare(new NormalisedLaw(optimum, workLimit, undefined, view));
  return (
    compare(reference) ??
    compareIn(viewOfSet(reference, controller, workLimit)) ??
    (law.kind === "online" ? undefined : compareAtOrigin(controller, reference, workLimit))
  );
}
