// From a stored file to what its certificate speaks of.
import { type Controller, checkController, checkVersion } from "@polylaw/controller";
import type { Watch } from "@polylaw/numerics";
import {
  CERTIFICATE_FORMAT,
  CERTIFICATE_VERSION,
  type Certificate,
  type CertifiedSystem,
  checkCertificate,
} from "./certificate.js";
import { type Subject, subjectOfController, subjectOfSystem } from "./subject.js";

export const isCertifiedSystem = (file: unknown): file is CertifiedSystem =>
  (file as CertifiedSystem | null)?.format === CERTIFICATE_FORMAT;

/** Checks a file's structure. A string says why a sound file has nothing to check. */
export function open(
  file: Controller | CertifiedSystem,
  watch: Watch,
): { subject: Subject; certificate: Certificate } | string {
  let subject: Subject | string;
  if (isCertifiedSystem(file)) {
    const { format, version, certificate, ...system } = file;
    checkVersion(version, CERTIFICATE_VERSION);
    subject = subjectOfSystem(system, watch);
  } else if (checkController(file).certificate === undefined)
    return "the controller has no certificate; certify looks for one";
  else subject = subjectOfController(file);
  return typeof subject === "string"
    ? subject
    : { subject, certificate: checkCertificate(file.certificate, subject.states) };
}
