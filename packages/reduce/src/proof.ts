// Proofs of controllers as they are shipped.

import {
  type AnyController,
  type Controller,
  checkAnyController,
  isReduced,
  type ReducedController,
} from "@polylaw/controller";
import { checkPrecision } from "@polylaw/laws/internal";
import { type Certification, type CertifyOptions, certify as certifyAsStored } from "@polylaw/lyapunov";
import { confirmed } from "@polylaw/lyapunov/internal";
import { type JobOptions, LimitError, runAsyncJob, Watch } from "@polylaw/numerics/internal";
import type { FlowSpec, SystemSpec } from "@polylaw/problem";
import type { CertifiedFlow, CertifiedSystem } from "@polylaw/verify";
import { followsSteps } from "@polylaw/verify/internal";
import { shipped, withForm } from "./shipped.js";

/** Looks for a proof that a controller's loop, or a system, is stable. With a precision, the proof covers the rounding too. */
export function certify(
  file: Controller,
  options?: CertifyOptions & { readonly precision?: undefined },
): Promise<Certification<Controller>>;
export function certify(file: ReducedController, options?: CertifyOptions): Promise<Certification<ReducedController>>;
export function certify(file: AnyController, options?: CertifyOptions): Promise<Certification<AnyController>>;
export function certify(file: FlowSpec, options?: CertifyOptions): Promise<Certification<CertifiedFlow>>;
export function certify(file: SystemSpec, options?: CertifyOptions): Promise<Certification<CertifiedSystem>>;
export function certify(
  file: AnyController | SystemSpec,
  options?: CertifyOptions,
): Promise<Certification<AnyController | CertifiedSystem>>;
export async function certify(
  file: AnyController | SystemSpec,
  options: CertifyOptions = {},
): Promise<Certification<AnyController | CertifiedSystem | CertifiedFlow>> {
  checkPrecision(options.precision);
  const job = Watch.shared(options);
  const controller = file as Controller | null;
  // The bound on rounding depends on the form, so the file must hold it. The online form has no such bound.
  const precision = options.precision ?? controller?.precision;
  const isDerived = controller?.exportAs !== undefined && !isReduced(file);
  const needsForm = isDerived && precision && (controller.exportAs !== "online" || precision === "fixed");
  // A proof by steps is of the form, so the file must hold that too.
  if (
    isDerived &&
    !needsForm &&
    (followsSteps(checkAnyController(controller)) || options.method === "steps" || options.plants)
  )
    return certifyAsStored(await runAsyncJob(job, (own) => withForm(file, own)), job);
  return certifyAsStored(needsForm ? await runAsyncJob(job, (own) => shipped(controller, own)) : file, job);
}

/**
 * The controller is of use without a proof, so running out of time here does not lose it.
 * Its proof has yet to be checked exactly. `isOptimum` says that its regions have just come from its problem.
 */
export function proofOf<File extends AnyController>(
  controller: File,
  job: JobOptions,
  isOptimum = false,
): Promise<Certification<File>> {
  const options = Object.assign(Watch.shared(job), {
    known: controller.certificate,
    isCompared: true,
    isDeferred: true,
    isOptimum,
    method: undefined,
    precision: undefined,
  });
  return (certifyAsStored(controller, options) as Promise<Certification<File>>).catch(outOfTime);
}

function outOfTime(error: unknown): Certification<never> {
  if (!(error instanceof LimitError)) throw error;
  return { outcome: "unknown", reason: `the search ${error.message}`, attempts: [], limited: true };
}

/** What `proofOf` gives, once it has been checked exactly. */
export const confirmedProof = <File extends AnyController>(
  found: Certification<File>,
  job: JobOptions,
): Promise<Certification<File>> => runAsyncJob(job, (own) => confirmed(found, Watch.over(own))).catch(outOfTime);
