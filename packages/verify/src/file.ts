// From a stored file to what its certificate speaks of.
import {
  type AnyController,
  cellsOf,
  checkVersion,
  isFlow,
  resolveFlow,
  statedSystemOf,
  whyNoCells,
} from "@polylaw/controller";
import type { Watch } from "@polylaw/numerics";
import {
  CERTIFICATE_FORMAT,
  CERTIFICATE_VERSION,
  type Certificate,
  type CertifiedFlow,
  type CertifiedSystem,
  checkCertificate,
  checkTubeCertificate,
} from "./certificate.js";
import { Tube } from "./meshes/tube.js";
import { type Subject, subjectOfController, subjectOfSystem, whyNoProof } from "./subject.js";

export const isCertifiedSystem = (file: unknown): file is CertifiedSystem =>
  (file as CertifiedSystem | null)?.format === CERTIFICATE_FORMAT;

export const isCertifiedFlow = (file: unknown): file is CertifiedFlow => isCertifiedSystem(file) && isFlow(file);

export function openTube(file: CertifiedFlow): Tube {
  checkVersion(file.version, CERTIFICATE_VERSION);
  return new Tube(resolveFlow(statedSystemOf(file)), checkTubeCertificate(file.certificate));
}

/** Checks a file's structure. A string says why a sound file has nothing to check. An exact reduction's subject is its optimum. */
export function open(
  file: AnyController | CertifiedSystem,
  watch: Watch,
): { subject: Subject; certificate: Certificate } | string {
  let subject: Subject | string;
  if (isCertifiedSystem(file)) {
    checkVersion(file.version, CERTIFICATE_VERSION);
    subject = subjectOfSystem(statedSystemOf(file), watch);
  } else {
    const optimum = cellsOf(file);
    if (!optimum) return whyNoCells(file);
    if (optimum.certificate === undefined)
      return `the controller has no certificate; ${whyNoProof(file) ?? "certify looks for one"}`;
    subject = subjectOfController(optimum);
  }
  return typeof subject === "string"
    ? subject
    : { subject, certificate: checkCertificate(file.certificate, subject.states) };
}
