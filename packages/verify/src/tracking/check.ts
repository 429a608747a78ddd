// Has the checker decide a claim of tracking, and looks for a step that refutes it.
import { type Claim, checkClaim, type Group, type Prover, WITNESS_HEAD } from "@polylaw/checker/internal";
import { type AnyController, checkAnyController, type TrackingCertificate } from "@polylaw/controller/internal";
import { WorkLimit } from "@polylaw/geometry/internal";
import { endsOneSearch, type Watch } from "@polylaw/numerics/internal";
import type { ResolvedMpc } from "@polylaw/problem/internal";
import { compareShipped } from "../equality/form.js";
import { type NotProven, notProven, type Proven, undecided } from "../verdict.js";
import { Recorder } from "../witness/recorder.js";
import { Adviser } from "./adviser.js";
import { checkTrackingCertificate } from "./certificate.js";
import { type OpenTracking, openTracking, reasonOf, WORK_ON_PLANT } from "./open.js";
import { describeStep, type FailingStep } from "./steps.js";

export const NO_ROUNDING = "a claim of tracking is about the law in real arithmetic";
const NO_BOX = { min: [], max: [] };

function failureOf({ checks }: OpenTracking, certificate: TrackingCertificate, watch: Watch): FailingStep | undefined {
  const boxes = { setpoints: NO_BOX, measured: NO_BOX, ...certificate };
  const work = new WorkLimit(watch, WORK_ON_PLANT / 8);
  try {
    for (const check of checks)
      for (const change of ["setpoints", "load", "states"] as const) {
        const failure = boxes[change] && check.failureIn(boxes, change, work);
        if (failure) return failure;
      }
  } catch (error) {
    if (!endsOneSearch(error)) throw error;
  }
  return undefined;
}

async function accepted(file: AnyController, head: Group, prover: Prover, watch: Watch): Promise<Claim> {
  const steps = checkClaim(file as unknown as Group, head, false, prover);
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    await watch.pause({ ...step.value, stage: `checking ${step.value.stage}` });
  }
}

interface CheckOptions {
  /** The file's loop, if it has been read already; and whether steps in these boxes have been simulated. */
  readonly opened?: OpenTracking;
  readonly isSimulated?: boolean;
  readonly onWitness?: (line: string) => void;
}

/** The verdict on a controller whose structure has been checked. Nothing is proven in floating point. */
export async function checkTracking(
  file: AnyController & { readonly certificate: TrackingCertificate },
  watch: Watch,
  { opened: known, isSimulated, onWitness }: CheckOptions = {},
): Promise<Proven | NotProven> {
  const { claim, method: _, plants, rounding: __, ...boxes } = file.certificate;
  const opened = known ?? (await openTracking(file, plants, watch));
  if ("outcome" in opened) return { outcome: opened.outcome, reason: opened.reason };
  const step = isSimulated ? undefined : failureOf(opened, file.certificate, watch);
  if (step) return { outcome: step.isCertain ? "refuted" : "unknown", reason: describeStep(step), step };

  const { tracking } = opened;
  const work = new WorkLimit(watch, WORK_ON_PLANT * tracking.plants.length);
  const adviser = new Adviser({ ...tracking, loop: tracking.plants[0].loop }, work);
  const lines = onWitness ? [WITNESS_HEAD, tracking.head].map((own) => `${JSON.stringify(own)}\n`) : [];
  const recorder = onWitness && new Recorder(adviser, (line) => lines.push(line));
  try {
    const { excess, offsets } = await accepted(file, tracking.head, recorder ?? adviser, watch);
    recorder?.flush();
    for (const line of lines) onWitness?.(line);
    const exceeded = Object.keys(excess).length > 0 && { excess };
    return { outcome: "proven", claim, partial: true, ...boxes, offsets, checked: "exact", ...exceeded };
  } catch (error) {
    return undecided(reasonOf(error));
  }
}

/** The same for a stored file. Its form must also be the law of its regions, by which it is simulated. */
export async function verifyTracking(
  given: AnyController,
  watch: Watch,
  onWitness?: (line: string) => void,
): Promise<Proven | NotProven> {
  const controller = checkAnyController(given);
  if (!("model" in controller.problem)) return undecided("a raw program has no plant, and so no loop");
  const certificate = checkTrackingCertificate(controller.certificate, controller.problem as ResolvedMpc);
  if ("exportAs" in controller && !controller.form) return undecided("the module's form is not in the file");
  const { fault } = compareShipped(controller, new WorkLimit(watch));
  if (fault) return notProven(fault);
  const verdict = await checkTracking({ ...controller, certificate }, watch, { onWitness });
  const { precision = "f64" } = controller;
  return verdict.outcome === "proven" && precision !== "f64"
    ? { ...verdict, rounded: { precision, reason: NO_ROUNDING } }
    : verdict;
}
