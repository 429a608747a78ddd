// From a stored file to what its certificate speaks of.
import {
  type AnyController,
  type Certificate,
  type Controller,
  cellsOf,
  checkAnyController,
  checkVersion,
  isTracking,
} from "@polylaw/controller/internal";
import { InputError, type Watch, within } from "@polylaw/numerics";
import { isFlow, type ResolvedMpc, resolveFlow, statedSystemOf } from "@polylaw/problem/internal";
import {
  CERTIFICATE_FORMAT,
  CERTIFICATE_VERSION,
  type CertifiedFlow,
  type CertifiedSystem,
  checkCertificate,
  checkTubeCertificate,
} from "./certificate.js";
import {
  type ClosedLoopSystem,
  closedLoopOfSystem,
  systemOfController,
  whyNoProof,
  whyNoSystem,
} from "./closed-loop-system.js";
import { Tube } from "./meshes/tube.js";
import { isConvex, otherPlantsOf, whyNoCommonProof } from "./other-plants.js";

export const isCertifiedSystem = (file: unknown): file is CertifiedSystem =>
  (file as CertifiedSystem | null)?.format === CERTIFICATE_FORMAT;

export const isCertifiedFlow = (file: unknown): file is CertifiedFlow => isCertifiedSystem(file) && isFlow(file);

export function openTube(file: CertifiedFlow): Tube {
  checkVersion(file.version, CERTIFICATE_VERSION);
  return new Tube(resolveFlow(statedSystemOf(file)), checkTubeCertificate(file.certificate));
}

export interface Opened {
  readonly subject: ClosedLoopSystem;
  readonly certificate: Certificate;
}

/** Why a sound file has nothing to check. */
export function whyUncheckable(file: AnyController | CertifiedSystem): string | undefined {
  if (isCertifiedSystem(file)) return undefined;
  const controller = checkAnyController(file);
  if (controller.certificate === undefined)
    return `the controller has no certificate; ${whyNoProof(controller) ?? "certify looks for one"}`;
  return isTracking(controller.certificate)
    ? "the certificate is of tracking, and has no Lyapunov function or invariant set"
    : whyNoSystem(controller);
}

function onItsPlants(system: ClosedLoopSystem, certificate: Certificate): ClosedLoopSystem {
  const [plants, { stated }] = [otherPlantsOf(certificate), system];
  if (!plants) return system;
  const reason = stated
    ? within("certificate", () => whyNoCommonProof(stated.problem as ResolvedMpc, plants))
    : "it needs a controller";
  if (reason || !stated) throw new InputError("certificate", `cannot be about other plants: ${reason}`);
  if (certificate.vertices && !isConvex(certificate))
    throw new InputError("certificate.vertices", "is only for convergence, by a function of one piece");
  return systemOfController(stated, plants);
}

/** Checks a file's structure, or throws an `InputError`. An exact reduction's system is that of its optimum. */
export function openCertified(file: AnyController | CertifiedSystem, watch: Watch): Opened {
  const reason = whyUncheckable(file);
  if (reason) throw new InputError("", reason);
  if (isCertifiedSystem(file)) checkVersion(file.version, CERTIFICATE_VERSION);
  const own = isCertifiedSystem(file)
    ? closedLoopOfSystem(statedSystemOf(file), watch)
    : systemOfController(cellsOf(file) as Controller);
  const certificate = checkCertificate(file.certificate, own.states);
  const system = onItsPlants(own, certificate);
  const V = certificate.claim === "stays" ? undefined : certificate.function;
  // A scale marks a claim about the whole space.
  if (V?.kind === "pieces" && V.scale && !system.isHomogeneous && !system.controller)
    throw new InputError(
      "certificate.function.scale",
      "is only for a system that is linear on cones that fill the space",
    );
  return { subject: system, certificate };
}
