// From a stored controller to the form that is exported.
import {
  type AnyController,
  type Controller,
  checkController,
  type DescribeOptions,
  isReduced,
} from "@polylaw/controller";
import { Watch } from "@polylaw/numerics";
import { isForm, type Refusal, type Trial } from "./form.js";
import { METHOD_NAMES, type MethodName } from "./methods/index.js";
import { smallestExplicit } from "./select-default.js";
import { AGAIN, ExactReducer } from "./trial.js";

async function trialOf(file: Controller, options: DescribeOptions): Promise<Trial | Pick<Refusal, "reason">> {
  const { exportAs, form, ...optimum } = file;
  const method = exportAs as MethodName;
  const job = Object.assign(Watch.shared(options), AGAIN, { precision: options.precision ?? optimum.precision });
  // The online solver needs floating point.
  if (method === "online" && job.precision === "fixed") return (await smallestExplicit(optimum, job)).form;
  if (!METHOD_NAMES.includes(method)) return { reason: "there is no such method" };
  const reducer = new ExactReducer({ problem: optimum.problem, optimum }, job);
  const stored = form && (await reducer.stored(method, form));
  if (stored && isForm(stored)) return stored;
  if (stored) Watch.over(job).warn(`the stored form is set aside, and made again from the regions: ${stored.reason}`);
  return reducer.run(method);
}

/**
 * The controller whose law is the one to export. Under `exportAs` that is the stored form, once it has been compared
 * with the regions. It is derived from them if it is absent, differs from them, or does not fit the precision.
 */
export async function shipped(given: AnyController, options: DescribeOptions): Promise<AnyController> {
  if (isReduced(given) || given?.exportAs === undefined) return given;
  const file = checkController(given);
  const { exportAs, form: _, ...optimum } = file;
  const trial = await trialOf(file, options);
  if ("controller" in trial)
    return { ...trial.controller, ...(optimum.certificate && { certificate: optimum.certificate }) };
  Watch.over(options).warn(`the regions are exported as they are, and not by ${exportAs}: ${trial.reason}`);
  return optimum;
}

/** A file with `exportAs` and no `form` gains the one that `export` would derive. Any other stays as it is. */
export async function withForm<File>(given: File, options: DescribeOptions): Promise<File> {
  if (isReduced(given) || (given as Controller | null)?.exportAs === undefined) return given;
  const file = checkController(given);
  if (file.form) return given;
  const own = await shipped(file, Object.assign(Watch.shared(options), { precision: "f64" as const }));
  return (isReduced(own) ? { ...file, form: own.law } : own) as File;
}
