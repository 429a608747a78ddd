// The proof of a form that has been chosen.

import {
  type AnyController,
  type Certificate,
  type Controller,
  checkAnyController,
  isReduced,
} from "@polylaw/controller/internal";
import type { Certification } from "@polylaw/lyapunov";
import { startsFromPlans } from "@polylaw/lyapunov/internal";
import { type JobOptions, JobQueue, LimitError, portable, Watch } from "@polylaw/numerics";
import { followsSteps, whyNoProof } from "@polylaw/verify/internal";
import { isApproximation } from "./approximate/index.js";
import { hasBudget } from "./budget.js";
import type { ExportForm } from "./form.js";
import type { Source } from "./method.js";
import type { ReduceOptions } from "./options.js";
import { confirmedProof, proofOf } from "./proof.js";

/** The default search for a form stops within seconds, which is about as long as a proof on this many regions. */
const REGIONS_OF_EARLY_PROOF = 2000;

const hasCells = (controller: AnyController): boolean => !isReduced(controller) || !!controller.optimum;

const withoutRounding = <Own extends Pick<Certificate, "rounding">>({ rounding: _, ...nominal }: Own): Own =>
  nominal as Own;

/** Whether `proven` has a search to make, which may be long. */
export function awaitsProof({ controller, exact, proof, precision }: ExportForm, { certify }: ReduceOptions): boolean {
  const mayBeProven = !whyNoProof(controller) || startsFromPlans(controller);
  return certify !== false && mayBeProven && (exact || (!!proof && precision !== "f64"));
}

/** An exact form takes over the optimum's certificate, or is given one. An approximation comes with its own. */
export async function proven(
  form: ExportForm,
  { optimum }: Source,
  options: ReduceOptions,
  prove: ProofOf,
): Promise<{ controller: AnyController; certification?: Certification<AnyController> }> {
  const { controller, exact, proof, precision, method } = form;
  if (!exact) {
    if (!proof) return { controller };
    const nominal = { ...proof, method, certified: controller, attempts: [], limited: false };
    const rounded = precision === "f64" || options.certify === false ? nominal : await proofOf(controller, options);
    const certification = await confirmedProof(rounded.outcome === "proven" ? rounded : nominal, options);
    const { certificate: _, ...unproven } = controller;
    return { controller: certification.outcome === "proven" ? certification.certified : unproven, certification };
  }
  // What the old certificate says of rounding is about another form.
  const known = hasCells(controller) ? optimum?.certificate : undefined;
  const inheriting = known ? { ...controller, certificate: withoutRounding(known) } : controller;
  if (options.certify === false) return { controller: inheriting };
  const found = await (hasCells(controller) ? prove(inheriting) : proofOf(controller, options));
  const certification = await confirmedProof(found, options);
  return { controller: certification.outcome === "proven" ? certification.certified : controller, certification };
}

/** The exact forms all have the optimum's proof, so where nothing else will be tried, it is sought beside them. */
export function proverFor({ optimum }: Source, options: ReduceOptions): ProofOf {
  const { method, precision = "f64", certify } = options;
  const isOptimum = !optimum?.against;
  // A proof of tracking, or from plans, is of the form that ships.
  const needsForm = !optimum || method === "online" || "guarantee" in optimum.problem || followsSteps(optimum);
  if (needsForm || isApproximation(method) || hasBudget(options) || precision !== "f64" || certify === false)
    return (own) => proofOf(own, options, isOptimum);
  const { precision: _, ...nominal } = optimum;
  return startProof(nominal, options, method ? Infinity : REGIONS_OF_EARLY_PROOF, isOptimum);
}

/** With fewer regions, the proof is over before a thread has started. */
const LEAST_REGIONS = 100;

export type ProofOf = <File extends AnyController>(own: File) => Promise<Certification<File>>;

const prover = portable<{ optimum: Controller; isOptimum: boolean }, null, Certification<Controller["certificate"]>>(
  "reduce/proof",
  ({ optimum, isOptimum }, watch) =>
    async () => {
      const found = await proofOf(optimum, watch, isOptimum);
      return found.outcome === "proven" ? { ...found, certified: found.certified.certificate } : found;
    },
);

/**
 * Seeks the proof on another thread, while the main one looks for an exact form.
 * Gives what `proofOf` would, for any exact form of the law in f64. Past `mostRegions` the proof would far outlast the
 * main thread's work, and is better shared among all threads afterwards.
 */
export function startProof(optimum: Controller, job: JobOptions, mostRegions = Infinity, isOptimum = false): ProofOf {
  const [watch, { length }] = [Watch.over(job), optimum.law.regions];
  if (!watch.crew || length < LEAST_REGIONS || length > mostRegions) return (own) => proofOf(own, job, isOptimum);
  const queue = new JobQueue(prover, { optimum, isOptimum }, watch, { isLong: true });
  queue.add([null]);
  return async <File extends AnyController>(own: File): Promise<Certification<File>> => {
    const found = await queue.next().catch((error: unknown) => {
      if (!(error instanceof LimitError)) throw error;
    });
    if (!found) return proofOf(own, job, isOptimum);
    if (found.outcome !== "proven") return found;
    return { ...found, certified: { ...checkAnyController(own), certificate: found.certified } as File };
  };
}
