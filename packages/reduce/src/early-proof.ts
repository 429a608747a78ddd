// Seeks a small law's proof on another thread, while the main one looks for its smallest form.
import { type Controller, checkAnyController } from "@polylaw/controller";
import type { Certification } from "@polylaw/lyapunov";
import { type JobOptions, JobQueue, LimitError, portable, Watch } from "@polylaw/numerics";
import { proofOf } from "./proof.js";

/** With fewer regions, the proof is over before a thread has started. With more, it is better shared among all threads. */
const REGIONS = { least: 100, most: 2000 };

const prover = portable<Controller, null, Certification<Controller["certificate"]>>(
  "reduce/proof",
  (controller, watch) => async () => {
    const found = await proofOf(controller, watch);
    return found.outcome === "proven" ? { ...found, certified: found.certified.certificate } : found;
  },
);

/** Gives what `proofOf` would, for the same law with any `exportAs`. */
export function startProof(
  optimum: Controller,
  job: JobOptions,
): (own: Controller) => Promise<Certification<Controller>> {
  const [watch, { length }] = [Watch.over(job), optimum.law.regions];
  if (!watch.crew || length < REGIONS.least || length > REGIONS.most) return (own) => proofOf(own, job);
  const queue = new JobQueue(prover, optimum, watch, { isLong: true });
  queue.add([null]);
  return (own) =>
    queue.next().then(
      (found) =>
        found.outcome === "proven"
          ? { ...found, certified: { ...(checkAnyController(own) as Controller), certificate: found.certified } }
          : found,
      (error: unknown) => (error instanceof LimitError ? proofOf(own, job) : Promise.reject(error)),
    );
}
