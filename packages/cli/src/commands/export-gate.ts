// What `export` makes of a controller's certificate.
import type { AnyController } from "@polylaw/controller";
import { InfeasibleError, KernelMemoryError, PolylawError, Watch } from "@polylaw/numerics";
import { verify } from "@polylaw/reduce";
import { undecided, type Verdict, whyNoProof } from "@polylaw/verify/internal";
import type { Flags } from "../outcome.js";

/** A damaged certificate, or a limit on its check, does not lose the export. */
function verdictOn(controller: AnyController, flags: Flags): Promise<Verdict> {
  return verify(controller, Watch.over(flags).withoutWarnings()).catch((error: unknown) => {
    if (!(error instanceof PolylawError || error instanceof KernelMemoryError)) throw error;
    return undecided(error.message);
  });
}

/** Refuses a certificate that is refuted, and warns if nothing is proven. It gives whether a loop is left unproven. */
export async function checkBeforeExport(controller: AnyController, flags: Flags): Promise<boolean> {
  if (!("model" in controller.problem)) return false;
  const { warn } = Watch.over(flags);
  if (controller.certificate === undefined) {
    warn(
      `the controller has no certificate, so its loop is not proven; ${whyNoProof(controller) ?? "certify looks for one"}`,
    );
    return true;
  }
  const verdict = await verdictOn(controller, flags);
  if (verdict.outcome === "refuted")
    throw new InfeasibleError(
      `the certificate is refuted, so nothing was written: ${verdict.reason}. Build or certify the controller again; or, to export it unproven, delete the file's key "certificate"`,
    );
  if (verdict.outcome === "unknown")
    warn(`the certificate could not be confirmed, so the loop is not proven: ${verdict.reason}`);
  return verdict.outcome === "unknown";
}
