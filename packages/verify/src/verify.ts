// Checks a stored certificate: first in floating point, which finds counter-examples, and then exactly.

import {
  type AnyController,
  type Certificate,
  type Controller,
  checkAnyController,
  isApproximate,
  isReduced,
  isTracking,
  type LyapunovCertificate,
  prepareReduction,
  type ReducedController,
  type Rounding,
} from "@polylaw/controller/internal";
import { WorkLimit } from "@polylaw/geometry/internal";
import { type JobOptions, largest, Watch, watchedAsync } from "@polylaw/numerics/internal";
import { type CertifiedFlow, type CertifiedSystem, checkCertificate } from "./certificate.js";
import type { ClosedLoopSystem } from "./closed-loop-system.js";
import { confirm } from "./confirm.js";
import { compareShipped } from "./equality/form.js";
import { type Fault, type Finding, faultOf, unfit } from "./fault.js";
import { isCertifiedFlow, isCertifiedSystem, openCertified, openTube, whyUncheckable } from "./file.js";
import { checkInterpolation } from "./functions/interpolated.js";
import { checkPolyhedral } from "./functions/polyhedral.js";
import { checkQuadratic } from "./functions/quadratic.js";
import { checkTrajectory } from "./functions/trajectory.js";
import { checkRegionOfAttraction } from "./meshes/region-of-attraction.js";
import { checkOptimum, claimsOptimum } from "./optimum/check.js";
import { FeasibleDomain } from "./optimum/feasible-domain.js";
import { Reference } from "./optimum/reference.js";
import { checkPieces } from "./pieces/checker.js";
import { isOfPlans, verifyPlans } from "./plans/verdict.js";
import { loopBeforeError } from "./rounding/check.js";
import { distanceOf, roundedSystem } from "./rounding/loop.js";
import { shareOf } from "./share.js";
import { verifyTracking } from "./tracking/check.js";
import { type NotProven, notProven, type Rounded, undecided, type Verdict } from "./verdict.js";

type CertifiedFile = AnyController | CertifiedSystem | CertifiedFlow;

function checkFunction(
  system: ClosedLoopSystem,
  certificate: LyapunovCertificate,
  workLimit: WorkLimit,
): Promise<Finding> | Finding | undefined {
  const { claim, function: V, level = 0, bound = Infinity } = certificate;
  const { piecewise, modes, isHomogeneous, isDisturbed, formulas, controller } = system;
  if (level > bound) return unfit("the level is above the bound");
  if (claim !== "converges" && !controller && !isDisturbed)
    return unfit("a system with no disturbance can only be said to converge");
  if (V.kind === "pieces" || V.kind === "cost") return checkPieces(system, V, certificate, workLimit);
  if (V.kind === "mesh") return checkRegionOfAttraction(system, V, certificate, workLimit);
  const origin = modes[0]?.f.map(() => 0);
  if (claim === "converges" && !piecewise && (isDisturbed || modes.some(({ f }) => largest(f) !== 0)))
    return faultOf("fall", { reason: "the system does not rest at the origin", state: origin, isCertain: true });
  if (V.kind === "trajectory" && isHomogeneous && !isDisturbed && (piecewise || modes.length === 1))
    return checkTrajectory(system, V, certificate, workLimit);
  if (V.kind === "quadratic" && isHomogeneous && !piecewise) return checkQuadratic(system, V.P, certificate);
  if (V.kind === "polyhedral" && !piecewise && (isHomogeneous || (formulas && claim === "converges")))
    return checkPolyhedral(system, V.P, certificate, workLimit);
  return unfit(`a ${V.kind} function cannot be checked for this kind of system`);
}

/** Judges a certificate whose structure has been checked. For a loop, `partial` and `share` speak of its law's own domain. */
export async function judge(
  system: ClosedLoopSystem,
  certificate: Certificate,
  workLimit: WorkLimit,
): Promise<Verdict> {
  const { claim } = certificate;
  const found =
    claim !== "stays"
      ? ((await checkFunction(system, certificate, workLimit)) ?? { isWhole: certificate.bound === undefined })
      : system.controller
        ? await checkPieces(system, { kind: "pieces", pieces: certificate.region }, undefined, workLimit)
        : unfit("only a controller's loop can claim invariance alone");
  if ("condition" in found) return notProven(found, system);
  const share = found.isWhole ? 1 : shareOf(system, certificate, workLimit);
  return { outcome: "proven", claim, partial: !found.isWhole, ...(share !== undefined && { share }) };
}

export const againstOf = (file: AnyController): Rounded["against"] =>
  isApproximate(file) ? "cells" : (file.against ?? "optimum");

async function judgeRounding(
  file: AnyController,
  system: ClosedLoopSystem,
  rounding: Rounding,
  workLimit: WorkLimit,
): Promise<Rounded | NotProven> {
  const { precision, error, proof } = rounding;
  const loop = loopBeforeError(file, system, rounding, workLimit);
  if ("reason" in loop) return { outcome: "unknown", ...loop };
  const against = againstOf(file);
  if (!proof) return { precision, error, against, reason: "no proof of that loop was found" };
  const verdict = await judge(roundedSystem(loop, error), proof, workLimit);
  // The error is only bounded, so a state at which the proof fails refutes nothing.
  if (verdict.outcome !== "proven") return undecided(`the proof of the rounded loop fails: ${verdict.reason}`);
  const { outcome: _, ...claim } = verdict;
  return { precision, error, against, ...claim, ...distanceOf(proof) };
}

/** Like `judge`, it speaks of the law's own domain. */
export async function verifyInterpolated(file: ReducedController, workLimit: WorkLimit): Promise<Verdict> {
  const { controller, parameters } = prepareReduction({ ...file });
  if (controller.certificate === undefined)
    return undecided("the controller has no certificate; reduce writes one unless it is --unproven");
  const fault = await checkInterpolation(controller, checkCertificate(controller.certificate, parameters), workLimit);
  return fault ? notProven(fault) : { outcome: "proven", claim: "converges", partial: false, share: 1 };
}

export interface WitnessOptions extends JobOptions {
  /** Gets each line of the witness file, if every claim is checked exactly. */
  readonly onWitness?: (line: string) => void;
}

/** Checks a stored certificate again, from the file alone. */
export async function verify(file: CertifiedFile, options: WitnessOptions = {}): Promise<Verdict> {
  const watch = Watch.over(options);
  if (isTracking(file?.certificate) && !isCertifiedSystem(file))
    return watchedAsync(watch, () => verifyTracking(file as AnyController, watch, options.onWitness));
  return watchedAsync(watch, async () => {
    if (isOfPlans(file?.certificate) && "law" in file) return verifyPlans(file, watch, options.onWitness);
    const floating = await verdictOn(file, new WorkLimit(watch));
    if (floating.outcome !== "proven") return floating;
    const { verdict, rounded } = await confirm(floating, file, watch, options.onWitness);
    return rounded ? { ...rounded, reason: `the proof of the rounded loop fails: ${rounded.reason}` } : verdict;
  });
}

async function verdictOn(file: CertifiedFile, workLimit: WorkLimit): Promise<Verdict> {
  if (isCertifiedFlow(file)) {
    const reason = openTube(file).whyNotProven(workLimit.watch);
    return reason ? undecided(reason) : { outcome: "proven", claim: file.certificate.claim, partial: false };
  }
  if (isCertifiedSystem(file)) return verdictOnOwnDomain(file, workLimit);
  const controller = checkAnyController(file);
  const reference = new Reference(controller.problem, workLimit.watch);
  const verdict = await verdictOnOwnDomain(controller, workLimit, reference);
  return verdict.outcome === "proven" ? new FeasibleDomain(reference).restate(verdict, controller) : verdict;
}

/** Whether the law that ships is the regions' law, and that the optimum, as far as the file says so. */
async function checkLaw(
  file: AnyController,
  system: ClosedLoopSystem,
  { rounding }: Certificate,
  reference: Reference,
  workLimit: WorkLimit,
): Promise<Fault | undefined> {
  const { fault } = compareShipped(file, workLimit);
  if (fault || !claimsOptimum(file, !!rounding)) return fault;
  return checkOptimum(file, system.stated as Controller, rounding, reference, workLimit);
}

async function verdictOnOwnDomain(
  file: AnyController | CertifiedSystem,
  workLimit: WorkLimit,
  reference?: Reference,
): Promise<Verdict> {
  if (isReduced(file) && file.law?.kind === "interpolation") return verifyInterpolated(file, workLimit);
  const reason = whyUncheckable(file);
  if (reason) return undecided(reason);
  const { subject: system, certificate } = openCertified(file, workLimit.watch);
  const difference = reference && (await checkLaw(file as AnyController, system, certificate, reference, workLimit));
  const verdict = difference ? notProven(difference) : await judge(system, certificate, workLimit);
  if (verdict.outcome !== "proven" || !certificate.rounding) return verdict;
  const rounded = await judgeRounding(file as AnyController, system, certificate.rounding, workLimit);
  return "outcome" in rounded ? rounded : { ...verdict, rounded };
}
