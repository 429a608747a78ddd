import { WorkLimit } from "@polylaw/geometry/internal";
import { checkMatrix, InputError, type JobOptions, type Matrix, runJob, Watch } from "@polylaw/numerics/internal";
import { CERTIFICATE_FORMAT, type CertifiedFlow, type CertifiedSystem } from "./certificate.js";
import { isCertifiedFlow, isCertifiedSystem, openCertified, openTube } from "./file.js";
import { valuationOf } from "./values.js";

type Evaluated = { readonly value: number } | null;

const evaluated = (value: number | null): Evaluated => (value === null ? null : { value });

/**
 * A system's Lyapunov function at each point, or null where the point is outside the certified set. For a differential
 * equation a point is a time and a state; or a state alone, at the time zero.
 */
export function evaluateCertificate(
  file: CertifiedSystem | CertifiedFlow,
  points: Matrix,
  options?: JobOptions,
): Evaluated[] {
  if (options) return runJob(options, () => evaluateCertificate(file, points));
  if (isCertifiedFlow(file)) {
    const [tube, states] = [openTube(file), file.system.states?.length ?? 0];
    const hasTime = points?.[0]?.length !== states;
    checkMatrix("points", points, {
      columns: hasTime ? [states + 1, "state, and one for the time"] : [states, "state"],
    });
    return points.map((point) => evaluated(tube.valueAt(hasTime ? point : [0, ...point])));
  }
  const workLimit = new WorkLimit(Watch.over());
  if (!isCertifiedSystem(file)) throw new InputError("format", `must be "${CERTIFICATE_FORMAT}"`);
  const { subject: system, certificate } = openCertified(file, workLimit.watch);
  checkMatrix("points", points, { columns: [system.states, "state"] });
  return points.map(valuationOf(system, certificate, workLimit)).map(evaluated);
}
