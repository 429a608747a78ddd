import { checkMatrix, InputError, type Matrix, Watch } from "@polylaw/numerics";
import { CERTIFICATE_FORMAT, type CertifiedSystem } from "./certificate.js";
import { isCertifiedSystem, open } from "./file.js";
import { Effort } from "./pieces/space.js";
import { valuationOf } from "./values.js";

/** A system's Lyapunov function at each point, or null where the point is outside the proven region. */
export function evaluateCertificate(file: CertifiedSystem, points: Matrix): ({ readonly value: number } | null)[] {
  const effort = new Effort(Watch.over());
  const opened = isCertifiedSystem(file) ? open(file, effort.watch) : "";
  if (typeof opened === "string") throw new InputError("format", `must be "${CERTIFICATE_FORMAT}"`);
  const { subject, certificate } = opened;
  checkMatrix("points", points, { columns: [subject.states, "state"] });
  return points.map(valuationOf(subject, certificate, effort)).map((value) => (value === null ? null : { value }));
}
