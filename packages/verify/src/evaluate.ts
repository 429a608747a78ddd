import { checkMatrix, type Matrix, Watch } from "@polylaw/numerics";
import type { CertifiedSystem } from "./certificate.js";
import { Effort } from "./pieces/space.js";
import { valuationOf } from "./values.js";
import { openCertifiedSystem } from "./verify.js";

/** A system's Lyapunov function at each point, or null where the point is outside the proven region. */
export function evaluateCertificate(file: CertifiedSystem, points: Matrix): ({ readonly value: number } | null)[] {
  const effort = new Effort(Watch.over());
  const { subject, certificate } = openCertifiedSystem(file, effort.watch);
  checkMatrix("points", points, { columns: [subject.states, "state"] });
  return points.map(valuationOf(subject, certificate, effort)).map((value) => (value === null ? null : { value }));
}
