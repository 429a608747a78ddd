// From a stored controller to the form that is exported.
import { type AnyController, checkController, type DescribeOptions, isReduced } from "@polylaw/controller";
import { Watch } from "@polylaw/numerics";
import { METHOD_NAMES, type MethodName } from "./methods/index.js";
import { smallestExplicit } from "./select-default.js";
import { AGAIN, ExactReducer } from "./trial.js";

/** The controller whose law is the one to export. Under `exportAs`, that is derived again, and checked as it was when it was chosen. */
export async function shipped(given: AnyController, options: DescribeOptions): Promise<AnyController> {
  if (isReduced(given) || given?.exportAs === undefined) return given;
  const { exportAs, ...optimum } = checkController(given);
  const method = exportAs as MethodName;
  const job = Object.assign(Watch.shared(options), AGAIN, { precision: options.precision ?? optimum.precision });
  // The online solver needs floating point.
  const trial =
    method === "online" && job.precision === "fixed"
      ? (await smallestExplicit(optimum, job)).form
      : METHOD_NAMES.includes(method)
        ? await new ExactReducer({ problem: optimum.problem, optimum }, job).run(method)
        : { reason: "there is no such method" };
  if ("controller" in trial)
    return { ...trial.controller, ...(optimum.certificate && { certificate: optimum.certificate }) };
  Watch.over(job).warn(`the regions are exported as they are, and not by ${method}: ${trial.reason}`);
  return optimum;
}
