// Which loops get a claim of tracking, and what is sought where that is not proven.
import {
  type AnyController,
  CONTROLLER_FORMAT,
  checkAnyController,
  isApproximate,
  isTracking,
  type OnOtherPlants,
} from "@polylaw/controller/internal";
import { InputError, Watch } from "@polylaw/numerics";
import type { ResolvedMpc } from "@polylaw/problem/internal";
import {
  BOX_NAMES,
  checkBoxes,
  checkTracking,
  followsSteps,
  NO_ROUNDING,
  openTracking,
  whyNoCommonProof,
  whyNoSystem,
} from "@polylaw/verify/internal";
import type { Certification, SearchOptions } from "../certify.js";
import { proveTracking, STEPS_METHOD } from "./index.js";
import { plantsOf } from "./options.js";

export const INVARIANCE_METHOD = "invariant-set";

type Found = Certification<AnyController>;
/** The search for every other claim. */
type Otherwise<File> = (file: unknown, options: SearchOptions) => Promise<Certification<File>>;

async function bySteps(
  bare: AnyController,
  options: SearchOptions,
  { plants }: OnOtherPlants,
  watch: Watch,
): Promise<Found & { isUnstable?: boolean }> {
  const known = isTracking(options.known) ? options.known : undefined;
  const verdict = known && (await checkTracking({ ...bare, certificate: known }, watch));
  const found =
    known && verdict?.outcome === "proven"
      ? { ...verdict, certificate: known }
      : await proveTracking(bare, options, plants ?? known?.plants, watch);
  if (found.outcome !== "proven") {
    const { isLimited = false, ...refusal } = found;
    return { ...refusal, attempts: [{ method: STEPS_METHOD, reason: found.reason }], limited: isLimited };
  }
  const [{ certificate, ...proof }, { precision = "f64" }] = [found, bare];
  const rounded = precision !== "f64" && { rounded: { precision, reason: NO_ROUNDING } };
  return {
    ...proof,
    ...rounded,
    method: certificate.method,
    certified: { ...bare, certificate },
    attempts: [],
    limited: false,
  };
}

/** The second search's result, with what the first one came to. */
function after<File>(first: Certification<unknown>, second: Certification<File>): Certification<File> {
  const attempts = [...first.attempts, ...second.attempts];
  if (second.outcome === "proven" || first.outcome === "proven") return { ...second, attempts };
  const reasons = [first, second].map(({ reason, attempts: [own] }) =>
    own?.method === STEPS_METHOD ? `${STEPS_METHOD}: ${reason}` : reason,
  );
  return { ...first, ...second, attempts, reason: reasons.join("; ") };
}

function onlyExact<File>(found: Certification<File>): Certification<File> {
  if (found.outcome !== "proven" || found.checked === "exact") return found;
  const reason = `${found.method}: the exact checker has not accepted it, since ${found.whyFloating}`;
  return { outcome: "unknown", reason, attempts: found.attempts, limited: false };
}

function checkAsked(problem: ResolvedMpc | undefined, options: SearchOptions): void {
  const { method } = options;
  const box = BOX_NAMES.find((name) => options[name] !== undefined);
  const asked = box ?? (options.plants !== undefined ? "plants" : method === STEPS_METHOD ? "method" : undefined);
  if (asked && !problem) throw new InputError(asked, "is only for the controller of a plant");
  if (box && method && method !== STEPS_METHOD) throw new InputError(box, `is only for the method ${STEPS_METHOD}`);
  if (method === INVARIANCE_METHOD && !problem?.tracking)
    throw new InputError("method", `can be ${method} only for a tracking controller`);
  if (problem) checkBoxes(problem, options);
}

export async function withTracking<File>(
  file: unknown,
  given: SearchOptions,
  watch: Watch,
  otherwise: Otherwise<File>,
): Promise<Certification<File | AnyController>> {
  const isController = (file as AnyController | null)?.format === CONTROLLER_FORMAT;
  const controller = isController ? checkAnyController(file as AnyController) : undefined;
  const problem = controller && "model" in controller.problem ? controller.problem : undefined;
  checkAsked(problem, given);
  if (!controller || !problem) return otherwise(file, given);

  const { method, precision } = given;
  const needsSteps = method === STEPS_METHOD || BOX_NAMES.some((name) => given[name] !== undefined);
  // An approximation was made to fit its own certificate.
  const isMade = isApproximate(controller) && !method && !needsSteps && !given.plants;
  const known = given.known ?? (isMade ? controller.certificate : undefined);
  const options = Object.assign(Watch.shared(given, watch), { known });
  const { certificate: _, ...bare } = { ...controller, ...(precision && { precision }) };
  const on = plantsOf(problem, given, watch);
  const plants = on.vertices ?? on.plants;
  const others = (isConvex = false): Promise<Certification<File>> =>
    otherwise(
      plants || isTracking(controller.certificate) ? bare : file,
      Object.assign(Watch.shared(given, watch), {
        known: isTracking(known) ? undefined : given.known,
        method: method === INVARIANCE_METHOD ? undefined : method,
        on: plants && on,
        isConvex,
      }),
    );

  if (plants) {
    const whyNot = needsSteps
      ? `it does not go with the method ${STEPS_METHOD}`
      : (whyNoCommonProof(problem, plants) ?? whyNoSystem(controller));
    if (whyNot && on.vertices)
      throw new InputError("model.vertices", `cannot be proven: ${whyNot}. Give each vertex as a plant of its own`);
    if (on.vertices && method && method !== "quadratic")
      throw new InputError("method", "must be quadratic for model.vertices");
    if (whyNot && method && !needsSteps)
      throw new InputError("method", `cannot be ${method} on another plant: ${whyNot}`);
    if (whyNot) return bySteps(bare, options, on, watch).then(({ isUnstable: _, ...found }) => found);
    const opened = await openTracking(bare, plants, watch);
    if ("outcome" in opened && opened.isUnstable)
      return { outcome: "unknown", reason: opened.reason, attempts: [], limited: false };
    const first = onlyExact(await others(!!on.vertices));
    if (first.outcome === "proven" || on.vertices || method) return first;
    const convex = after(first, onlyExact(await others(true)));
    if (convex.outcome === "proven") return convex;
    return after(convex, await bySteps(bare, options, on, watch));
  }
  if (!needsSteps && (method || !followsSteps(controller))) return others();

  const hasOthers = !needsSteps && !whyNoSystem(controller);
  // Only invariance is proven of a rounded loop.
  const isOtherFirst = isMade && known ? !isTracking(known) : (bare.precision ?? "f64") !== "f64";
  const first = hasOthers && isOtherFirst ? await others() : undefined;
  if (first?.outcome === "proven" && (isMade || first.rounded?.claim)) return first;
  const { isUnstable, ...found } = await bySteps(bare, options, on, watch);
  if (found.outcome === "proven" || !hasOthers) return found;
  return isUnstable && first?.outcome !== "proven" ? found : after(found, first ?? (await others()));
}
