// The floating-point check's tolerance, in the user's units.

import { type AnyController, type Certificate, isReduced, prepareReduction } from "@polylaw/controller/internal";
import type { WorkLimit } from "@polylaw/geometry/internal";
import { type InterpolatedLaw, SOLVER_SLACK } from "@polylaw/laws/internal";
import {
  addScaled,
  dotSize,
  filled,
  identity,
  largest,
  PROOF_TOLERANCE,
  scaled,
  solveLinear,
  TOLERANCE,
  type Vector,
} from "@polylaw/numerics/internal";
import type { CertifiedFlow, CertifiedSystem } from "./certificate.js";
import type { ClosedLoopSystem } from "./closed-loop-system.js";
import { isCertifiedFlow, type Opened, openCertified } from "./file.js";
import { certifiedSetOf, frameAroundSet } from "./focus.js";
import type { Tolerance } from "./verdict.js";

function ofInterpolated(file: Parameters<typeof prepareReduction>[0]): Tolerance {
  const { partition, limits } = prepareReduction(file);
  const sizes = addScaled(partition.frame.halfWidth, 1, partition.frame.centre.map(Math.abs));
  const inputs = (file.law as InterpolatedLaw).K.map((row, i) => {
    const bounds = [limits.min[i], limits.max[i]].filter(Number.isFinite);
    return largest(bounds) || dotSize(row, sizes);
  });
  return { states: scaled(sizes, SOLVER_SLACK.f64), inputs: scaled(inputs, SOLVER_SLACK.f64) };
}

function ofStates({ states }: ClosedLoopSystem, certificate: Certificate): Vector {
  const V = certificate.claim === "stays" ? undefined : certificate.function;
  if (V?.kind !== "mesh") return filled(states);
  const { core, min, max } = V;
  const sides = solveLinear(core.P, identity(states)).map((row, j) => (Math.sqrt(row[j]) * (max[j] - min[j])) / 2);
  return scaled(sides, PROOF_TOLERANCE.equilibriumOffset * core.radius);
}

/** Of a file whose certificate has passed. `opened` saves opening it again, or names another of its proofs. */
export function toleranceOf(
  file: AnyController | CertifiedSystem | CertifiedFlow,
  workLimit: WorkLimit,
  opened?: Opened,
): Tolerance {
  if (isCertifiedFlow(file)) return { states: filled(file.system.states?.length ?? 0) };
  if (isReduced(file) && file.law.kind === "interpolation") return ofInterpolated(file);
  const { subject: system, certificate } = opened ?? openCertified(file, workLimit.watch);
  const { controller, frame, inputSizes } = system;
  const set = certifiedSetOf(certificate, controller);
  if (!set || !frame) return { states: ofStates(system, certificate) };
  const reach = TOLERANCE.domain * Math.sqrt(system.states);
  const { centre, halfWidth } = frameAroundSet(set, frame, workLimit) ?? frame;
  // What misses an operating point by rounding was taken to pass through it.
  const rest = (system.origin ?? filled(system.states)).map(Math.abs);
  const missed = (j: number): number => 2 * PROOF_TOLERANCE.missedPoint * rest[j];
  const states = halfWidth.map(
    (half, j) => reach * half + system.states * Number.EPSILON * Math.abs(centre[j]) + missed(j),
  );
  if (!controller) return { states };
  const share = "law" in file && file.law.kind === "online" ? TOLERANCE.sameOnline : reach;
  const gains = system.origin ? (system.stated?.law.regions ?? []) : [];
  const termsOf = (i: number): number => largest(gains.map(({ F, g }) => dotSize(F[i], rest) + Math.abs(g[i])));
  return {
    states,
    inputs: inputSizes.map((size, i) => share * (size || 1) + PROOF_TOLERANCE.missedPoint * termsOf(i)),
  };
}
