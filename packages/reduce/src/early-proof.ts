// Seeks a law's proof on another thread, while the main one looks for an exact form of it.
import { type AnyController, type Controller, checkAnyController } from "@polylaw/controller";
import type { Certification } from "@polylaw/lyapunov";
import { portable } from "@polylaw/numerics";
import { type JobOptions, JobQueue, LimitError, Watch } from "@polylaw/numerics/internal";
import { proofOf } from "./proof.js";

/** With fewer regions, the proof is over before a thread has started. */
const LEAST_REGIONS = 100;

export type ProofOf = <File extends AnyController>(own: File) => Promise<Certification<File>>;

const prover = portable<Controller, null, Certification<Controller["certificate"]>>(
  "reduce/proof",
  (controller, watch) => async () => {
    const found = await proofOf(controller, watch);
    return found.outcome === "proven" ? { ...found, certified: found.certified.certificate } : found;
  },
);

/**
 * Gives what `proofOf` would, for any exact form of the law in f64. Past `mostRegions` the proof would far outlast the
 * main thread's work, and is better shared among all threads afterwards.
 */
export function startProof(optimum: Controller, job: JobOptions, mostRegions = Infinity): ProofOf {
  const [watch, { length }] = [Watch.over(job), optimum.law.regions];
  if (!watch.crew || length < LEAST_REGIONS || length > mostRegions) return (own) => proofOf(own, job);
  const queue = new JobQueue(prover, optimum, watch, { isLong: true });
  queue.add([null]);
  return async <File extends AnyController>(own: File): Promise<Certification<File>> => {
    const found = await queue.next().catch((error: unknown) => {
      if (!(error instanceof LimitError)) throw error;
    });
    if (!found) return proofOf(own, job);
    if (found.outcome !== "proven") return found;
    return { ...found, certified: { ...checkAnyController(own), certificate: found.certified } as File };
  };
}
