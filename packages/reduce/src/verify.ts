// The verdict on a file as it ships.
import { type JobOptions, runAsyncJob, Watch } from "@polylaw/numerics/internal";
import { type Verdict, verify as verifyAsStored } from "@polylaw/verify";
import { withForm } from "./shipped.js";

type CertifiedFile = Parameters<typeof verifyAsStored>[0];

/** Checks a stored certificate again, from the file alone. A form that the file only names is derived first. */
export async function verify(given: CertifiedFile, stated: JobOptions = {}): Promise<Verdict> {
  const options = Watch.shared(stated);
  const file = given?.certificate === undefined ? given : await runAsyncJob(options, (job) => withForm(given, job));
  return verifyAsStored(file, options);
}
