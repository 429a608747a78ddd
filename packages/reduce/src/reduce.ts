// From a controller or a problem to a smaller controller, with its proof.

import type { AnyController } from "@polylaw/controller";
import { runAsyncJob, Watch } from "@polylaw/numerics/internal";
import type { Problem } from "@polylaw/problem";
import { type Report, type Tried, triedOf } from "./form.js";
import { proven, proverFor } from "./form-proof.js";
import { checkOptions, type ReduceOptions } from "./options.js";
import { selectAsAsked } from "./select-asked.js";
import { sourceOf } from "./source.js";

export interface Reduction extends Report {
  readonly chosen: Tried;
  readonly controller: AnyController;
  readonly wasm: Uint8Array<ArrayBuffer>;
  /** The time that solving took. */
  readonly seconds: number;
}

export async function reduceFully(given: AnyController | Problem, stated: ReduceOptions): Promise<Reduction> {
  checkOptions(stated);
  const options = Watch.shared(stated);
  const start = performance.now();
  const source = await runAsyncJob(options, (job) => sourceOf(given, job));
  const seconds = (performance.now() - start) / 1000;
  const prove = proverFor(source, options);
  const { form, tried } = await runAsyncJob(options, (job) => selectAsAsked(source, job));
  const { controller, certification } = await proven(form, source, options, prove);
  const [compared, against] = [!!source.optimum && !form.isSampled, source.optimum?.against];
  const report = { chosen: triedOf(form), tried, compared, ...(against && { against }), certification };
  options.onReport?.(report);
  return { ...report, controller, wasm: form.wasm, seconds };
}

/** A smaller controller, by one method or within a budget. It holds a certificate if one was found. */
export async function reduce(given: AnyController | Problem, options: ReduceOptions = {}): Promise<AnyController> {
  return (await reduceFully(given, options)).controller;
}
