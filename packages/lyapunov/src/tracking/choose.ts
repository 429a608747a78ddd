// Which loops get a claim of tracking, and what is sought where that is not proven.
import { type AnyController, CONTROLLER_FORMAT, checkAnyController, isTracking } from "@polylaw/controller/internal";
import { InputError, Watch } from "@polylaw/numerics";
import type { ResolvedMpc } from "@polylaw/problem/internal";
import { BOX_NAMES, checkBoxes, checkTracking, followsSteps, NO_ROUNDING, whyNoSystem } from "@polylaw/verify/internal";
import type { Certification, SearchOptions } from "../certify.js";
import { proveTracking, STEPS_METHOD, type TrackingProof } from "./index.js";
import { plantsOf } from "./options.js";

export const INVARIANCE_METHOD = "invariant-set";

async function trackingProofOf(bare: AnyController, options: SearchOptions, watch: Watch): Promise<TrackingProof> {
  const problem = bare.problem as ResolvedMpc;
  const known = isTracking(options.known) ? options.known : undefined;
  const verdict = known && (await checkTracking({ ...bare, certificate: known }, watch));
  if (known && verdict?.outcome === "proven") return { ...verdict, certificate: known };
  checkBoxes(problem, options);
  return proveTracking(bare, options, plantsOf(problem, options, watch) ?? known?.plants, watch);
}

/** `otherwise` is the search for every other claim. */
export async function withTracking<File>(
  file: unknown,
  options: SearchOptions,
  watch: Watch,
  otherwise: (options: SearchOptions) => Promise<Certification<File>>,
): Promise<Certification<File | AnyController>> {
  const { method } = options;
  const asked = [...BOX_NAMES, "plants" as const].find((name) => options[name] !== undefined);
  const controller =
    (file as AnyController | null)?.format === CONTROLLER_FORMAT
      ? checkAnyController(file as AnyController)
      : undefined;
  const problem = controller && "model" in controller.problem ? controller.problem : undefined;
  if (asked && method && method !== STEPS_METHOD) throw new InputError(asked, `is only for the method ${STEPS_METHOD}`);
  if (!problem && (asked || method === STEPS_METHOD))
    throw new InputError(asked ?? "method", "is only for the controller of a plant");
  if (method === INVARIANCE_METHOD && !problem?.tracking)
    throw new InputError("method", `can be ${method} only for a tracking controller`);
  const others = (): Promise<Certification<File>> =>
    otherwise(
      Object.assign(Watch.shared(options, watch), {
        known: isTracking(options.known) ? undefined : options.known,
        method: method === INVARIANCE_METHOD ? undefined : method,
      }),
    );
  const isAsked = !!asked || method === STEPS_METHOD;
  if (!controller || (!isAsked && (method || !followsSteps(controller)))) return others();

  const { certificate: _, ...bare } = { ...controller, ...(options.precision && { precision: options.precision }) };
  const isRounded = (bare.precision ?? "f64") !== "f64";
  const hasOthers = !isAsked && !whyNoSystem(controller);
  // Only invariance is proven of a rounded loop. And an approximation may have been made to fit its own certificate.
  const isOwn =
    !!options.known && !isTracking(options.known) && "reduction" in controller && !controller.reduction.exact;
  const first = hasOthers && (isRounded || isOwn) ? await others() : undefined;
  if (first?.outcome === "proven") return first;

  const found = await trackingProofOf(bare, options, watch);
  if (found.outcome === "proven") {
    const { certificate, ...verdict } = found;
    const rounded = isRounded && bare.precision && { rounded: { precision: bare.precision, reason: NO_ROUNDING } };
    return {
      ...verdict,
      ...rounded,
      method: certificate.method,
      certified: { ...bare, certificate },
      attempts: [],
      limited: false,
    };
  }
  const { isUnstable, isLimited = false, ...refusal } = found;
  const attempt = { method: STEPS_METHOD, reason: found.reason };
  if (!hasOthers || isUnstable) return { ...refusal, attempts: [attempt], limited: isLimited };
  const second = first ?? (await others());
  const attempts = [attempt, ...second.attempts];
  return second.outcome === "proven"
    ? { ...second, attempts }
    : { ...second, attempts, reason: `${STEPS_METHOD}: ${found.reason}; ${second.reason}` };
}
