// Has the checker decide a claim of tracking, and says what is wrong where it does not accept one.
import {
  type Boxes,
  type Claim,
  checkClaim,
  type Group,
  type Prover,
  Rules,
  Runs,
  ShippedLaw,
  startsOf,
  Unproven,
  Unreadable,
  WITNESS_HEAD,
} from "@polylaw/checker/internal";
import type { AnyController, TrackingCertificate } from "@polylaw/controller/internal";
import { WorkLimit } from "@polylaw/geometry/internal";
import { type Complex, endsOneSearch, modulus, TRACKING_TOLERANCE, type Watch } from "@polylaw/numerics/internal";
import { type NotProven, type Proven, undecided } from "../verdict.js";
import { Recorder } from "../witness/recorder.js";
import { Adviser } from "./adviser.js";
import { type TrackingLoop, trackingLoopOf } from "./loop.js";
import { type Change, describeStep, type FailingStep, StepSimulator } from "./steps.js";

/** The work that the check of one plant may do: a minute or so. */
export const WORK_ON_TRACKING = 6e10;
const POLES_SHOWN = 4;
const NO_BOX = { min: [], max: [] };

function showPoles(poles: readonly Complex[]): string {
  const near = (value: number): number => Number(value.toPrecision(6));
  return poles
    .filter(({ imaginary }) => imaginary >= 0)
    .slice(0, POLES_SHOWN)
    .map((pole) =>
      pole.imaginary === 0
        ? `${near(pole.real)}`
        : `${near(pole.real)} ± ${near(pole.imaginary)}i (modulus ${near(modulus(pole))})`,
    )
    .join(", ");
}

/** Why no claim of tracking can hold. `isUnstable` says that no other claim of stability can, either. */
export function whyNotSteady(
  { plants, shipped }: TrackingLoop,
  isOwnPlant: boolean,
): { reason: string; isUnstable: boolean } | undefined {
  for (const [k, { linear }] of plants.entries()) {
    const where = isOwnPlant ? "" : plants.length > 1 ? `on plant ${k + 1}, ` : "on that plant, ";
    const outside = linear.poles.filter((pole) => modulus(pole) > 1 - TRACKING_TOLERANCE.marginal);
    const isUnstable = outside.some((pole) => modulus(pole) > 1 + Math.sqrt(TRACKING_TOLERANCE.marginal));
    const poles = `${outside.length > 1 ? "poles" : "a pole"} at ${showPoles(outside)}`;
    const observer = shipped.observer ? ", or slow the observer with a larger R in sensors or offsetFree" : "";
    const advice = isOwnPlant
      ? "Lengthen the horizon, give cost.P a terminal weight, or weigh the states that grow"
      : `Raise cost.R for a lower gain${observer}, or bring the model nearer to the plant`;
    if (isUnstable)
      return {
        reason: `${where}the loop is unstable where no constraint is active, with ${poles}. ${advice}`,
        isUnstable,
      };
    if (outside.length > 0)
      return {
        reason: `${where}the loop has ${poles}, so it has no one steady state. Weigh or track the signal that drifts; with more inputs than references, give cost.u`,
        isUnstable,
      };
    if (!linear.steady)
      return {
        reason: `${where}no steady state was found strictly inside the constraints and the law's domain`,
        isUnstable,
      };
  }
  return undefined;
}

/** Tries boxes on one plant, for a search. It throws `Unproven` if the checker does not accept the linear loop. */
export class PlantCheck {
  readonly runs: Runs;
  private readonly simulator: StepSimulator;
  private readonly adviser: Adviser;
  private readonly work: WorkLimit;

  constructor(
    file: AnyController,
    private readonly tracking: TrackingLoop,
    private readonly plant: number,
    watch: Watch,
  ) {
    const { loop, linear } = tracking.plants[plant];
    this.work = new WorkLimit(watch, WORK_ON_TRACKING);
    this.adviser = new Adviser({ ...tracking, loop }, this.work);
    const law = new ShippedLaw(file as unknown as Group, tracking.head, loop.ofLaw);
    this.runs = new Runs(new Rules(this.adviser), loop, law, linear.steady?.witness ?? {});
    this.simulator = new StepSimulator(tracking.shipped, loop, this.runs);
  }

  failureIn(boxes: Boxes, change: Change, work: WorkLimit): FailingStep | undefined {
    return this.simulator.failureIn(boxes, change, work);
  }

  /** Follows the runs of one kind of change. It gives the work that took, and what stopped it, if anything did. */
  attempt(boxes: Boxes, change: Change, limit: number): { spent: number; fault?: string; isLimited?: boolean } {
    const { setpoints, measured } = boxes;
    const own = { setpoints, measured, [change]: boxes[change] };
    this.work.renew(limit);
    try {
      const starts = startsOf(this.runs, this.tracking.plants[this.plant].loop, own);
      this.runs.follow(starts[starts.length - 1]);
      return { spent: this.work.renew(Infinity) };
    } catch (error) {
      if (!(error instanceof Unproven || endsOneSearch(error))) throw error;
      return { spent: this.work.renew(Infinity), fault: error.message, isLimited: !(error instanceof Unproven) };
    }
  }
}

function failureOf(
  file: AnyController,
  tracking: TrackingLoop,
  certificate: TrackingCertificate,
  watch: Watch,
): FailingStep | undefined {
  const boxes = { setpoints: NO_BOX, measured: NO_BOX, ...certificate };
  const work = new WorkLimit(watch, WORK_ON_TRACKING / 8);
  try {
    for (const plant of tracking.plants.keys()) {
      const check = new PlantCheck(file, tracking, plant, watch);
      for (const change of ["setpoints", "load", "states"] as const) {
        const failure = boxes[change] && check.failureIn(boxes, change, work);
        if (failure) return { ...failure, ...(certificate.plants && { plant: plant + 1 }) };
      }
    }
  } catch (error) {
    if (!(error instanceof Unproven || endsOneSearch(error))) throw error;
  }
  return undefined;
}

async function accepted(file: AnyController, { head }: TrackingLoop, prover: Prover, watch: Watch): Promise<Claim> {
  const steps = checkClaim(file as unknown as Group, head, false, prover);
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    await watch.pause({ ...step.value, stage: `checking ${step.value.stage}` });
  }
}

export interface TrackingOptions {
  /** The file's loop, if it has been read already. */
  readonly known?: TrackingLoop;
  readonly onWitness?: (line: string) => void;
}

/** The verdict on a controller whose structure has been checked. There is no check in floating point. */
export async function checkTracking(
  file: AnyController & { readonly certificate: TrackingCertificate },
  watch: Watch,
  { known, onWitness }: TrackingOptions = {},
): Promise<Proven | NotProven> {
  const { certificate } = file;
  let tracking: TrackingLoop;
  try {
    tracking = known ?? (await trackingLoopOf(file, certificate.plants, watch));
  } catch (error) {
    if (error instanceof Unreadable || error instanceof Unproven) return undecided(error.message);
    throw error;
  }
  const unsteady = whyNotSteady(tracking, !certificate.plants);
  if (unsteady)
    return {
      outcome: unsteady.isUnstable && tracking.plants.every(({ linear }) => linear.steady) ? "refuted" : "unknown",
      reason: unsteady.reason,
    };
  const step = known ? undefined : failureOf(file, tracking, certificate, watch);
  if (step?.isCertain) return { outcome: "refuted", reason: describeStep(step), step };

  const work = new WorkLimit(watch, WORK_ON_TRACKING * tracking.plants.length);
  const adviser = new Adviser({ ...tracking, loop: tracking.plants[0].loop }, work);
  const lines = onWitness ? [WITNESS_HEAD, tracking.head].map((own) => `${JSON.stringify(own)}\n`) : [];
  const recorder = onWitness && new Recorder(adviser, (line) => lines.push(line));
  let reason: string;
  try {
    const { excess, offsets } = await accepted(file, tracking, recorder ?? adviser, watch);
    recorder?.flush();
    for (const line of lines) onWitness?.(line);
    const { claim, method: _, plants: __, rounding: ___, ...boxes } = certificate;
    return {
      outcome: "proven",
      claim,
      partial: true,
      ...boxes,
      offsets,
      checked: "exact",
      ...(Object.keys(excess).length > 0 && { excess }),
    };
  } catch (error) {
    if (!(error instanceof Unproven || error instanceof Unreadable || endsOneSearch(error))) throw error;
    reason = error instanceof Unproven ? `it cannot be ruled out that ${error.message}` : error.message;
  }
  return step ? { ...undecided(describeStep(step)), step } : undecided(reason);
}
