// The smallest exact explicit form of a controller, which is what `build` exports.
import {
  type AnyController,
  type Controller,
  checkController,
  type DescribeOptions,
  isReduced,
} from "@polylaw/controller";
import { LimitError, Watch } from "@polylaw/numerics";
import { errorOf, type Form, isForm, measuresOf, type Refusal, type Tried, triedOf } from "./form.js";
import { METHOD_NAMES, METHODS, type MethodName } from "./methods/index.js";
import { Workshop } from "./trial.js";

/** Nobody asked for the search, so it gets some seconds. A form that it has found gets far more, to be found again. */
const SEARCH = { work: 4e8, totalWork: 6e8 };
const AGAIN = { work: 6e9 };

const workshopFor = (optimum: Controller, options: DescribeOptions, limits: typeof AGAIN): Workshop =>
  new Workshop({ problem: optimum.problem, optimum }, Object.assign(Watch.shared(options), limits));

export async function smallestExplicit(
  optimum: Controller,
  options: DescribeOptions,
): Promise<{ form: Form; chosen: Tried; tried: (Tried | Refusal)[] }> {
  const workshop = workshopFor(optimum, options, SEARCH);
  let best: Form | Refusal = await workshopFor(optimum, options, AGAIN).table();
  const trials = [best];
  for (const method of METHOD_NAMES.filter((name) => METHODS[name].isExplicit)) {
    try {
      const trial = await workshop.run(method, isForm(best) ? best.wasm.length : Infinity);
      trials.push(trial);
      if (isForm(trial)) best = trial;
    } catch (error) {
      // A larger form is still of use, so running out of time here does not lose it.
      if (!(error instanceof LimitError && isForm(best))) throw error;
      Watch.over(options).warn(`the search for a smaller form ${error.message}`);
      break;
    }
  }
  if (isForm(best)) return { form: best, chosen: triedOf(best), tried: trials.map(measuresOf) };
  throw errorOf(best);
}

/** The controller whose law is the one to export. Under `exportAs`, that is derived from the regions, and compared with them. */
export async function shipped(given: AnyController, options: DescribeOptions): Promise<AnyController> {
  if (isReduced(given) || given?.exportAs === undefined) return given;
  const { exportAs, ...controller } = checkController(given);
  const [method, job] = [exportAs as MethodName, Watch.shared(options)];
  const own = Object.assign(job, { precision: options.precision ?? controller.precision });
  const trial = METHOD_NAMES.includes(method)
    ? await workshopFor(controller, own, AGAIN).run(method)
    : { reason: "there is no such method" };
  if ("controller" in trial)
    return { ...trial.controller, ...(controller.certificate && { certificate: controller.certificate }) };
  Watch.over(job).warn(`the regions are exported as they are, and not by ${method}: ${trial.reason}`);
  return controller;
}
