// The smallest exact explicit form of a controller, which is what `build` exports.
import { toWasm } from "@polylaw/codegen";
import {
  type AnyController,
  type Controller,
  checkAnyController,
  type ExportOptions,
  isReduced,
} from "@polylaw/controller";
import { Watch } from "@polylaw/numerics";
import { METHOD_NAMES, METHODS, type MethodName } from "./methods/index.js";
import { type Form, isForm, tableOf, Workshop } from "./trial.js";

/** Nobody asked for the search, so it gets some seconds. A form that it has found gets far more, to be found again. */
const SEARCH = { work: 4e8, totalWork: 6e8 };
const AGAIN = { work: 6e9 };

const workshopFor = (optimum: Controller, options: ExportOptions, limits: typeof AGAIN): Workshop =>
  new Workshop({ problem: optimum.problem, optimum }, Object.assign(Watch.shared(options), limits));

export async function smallestExplicit(optimum: Controller, options: ExportOptions): Promise<Form> {
  const workshop = workshopFor(optimum, options, SEARCH);
  let best = await tableOf(optimum, options);
  for (const method of METHOD_NAMES.filter((name) => METHODS[name].isExplicit)) {
    const trial = await workshop.run(method, best.wasm.length);
    if (isForm(trial)) best = trial;
  }
  return best;
}

/**
 * The controller as a WebAssembly 1.0 module with no imports, in double precision. Under `exportAs`, that form is derived
 * from the regions again, and compared with them.
 */
export async function exportWasm(given: AnyController, options: ExportOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
  if (isReduced(given) || given?.exportAs === undefined) return toWasm(given, options);
  const controller = checkAnyController(given) as Controller;
  const method = controller.exportAs as MethodName;
  const job = Watch.shared(options);
  const trial = METHOD_NAMES.includes(method)
    ? await workshopFor(controller, job, AGAIN).run(method)
    : { reason: "there is no such method", method, limited: false };
  if (isForm(trial)) return trial.wasm;
  Watch.over(job).warn(`the regions are exported as they are, and not by ${method}: ${trial.reason}`);
  return toWasm(controller, job);
}
