// Reads a loop for a claim of tracking, has its linear part checked, and says why if that fails.
import {
  type Boxes,
  type Group,
  Rules,
  Runs,
  ShippedLaw,
  startsOf,
  Unproven,
  Unreadable,
} from "@polylaw/checker/internal";
import type { AnyController, OtherPlant } from "@polylaw/controller/internal";
import { WorkLimit } from "@polylaw/geometry/internal";
import {
  type Complex,
  endsOneSearch,
  type Matrix,
  modulus,
  TRACKING_TOLERANCE,
  type Watch,
} from "@polylaw/numerics/internal";
import { type NotProven, undecided } from "../verdict.js";
import { Adviser } from "./adviser.js";
import { type TrackingLoop, trackingLoopOf } from "./loop.js";
import { type Change, type FailingStep, StepSimulator } from "./steps.js";

/** The work that the check of one plant may do: a minute or so. */
export const WORK_ON_PLANT = 2e10;
const POLES_SHOWN = 4;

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
function whyNotSteady(
  { plants, shipped }: TrackingLoop,
  isOwnPlant: boolean,
): { reason: string; isUnstable: boolean } | undefined {
  for (const [k, { linear }] of plants.entries()) {
    const where = isOwnPlant ? "" : plants.length > 1 ? `on plant ${k + 1}, ` : "on that plant, ";
    const outside = linear.poles.filter((pole) => modulus(pole) > 1 - TRACKING_TOLERANCE.marginal);
    const isUnstable =
      !!linear.steady && outside.some((pole) => modulus(pole) > 1 + Math.sqrt(TRACKING_TOLERANCE.marginal));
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
    if (outside.length > 0 && outside.every((pole) => modulus(pole) < 1 + Math.sqrt(TRACKING_TOLERANCE.marginal)))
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

/** Tries boxes on one plant. It throws `Unproven` if the checker does not accept the linear loop. */
export class PlantCheck {
  /** Over [c, 1]: the rows that must be below zero at rest, and the loop's state there. */
  readonly margins: Matrix;
  readonly rest: Matrix;
  private readonly runs: Runs;
  private readonly simulator: StepSimulator;
  private readonly work: WorkLimit;

  /** `number` is the plant's among the certificate's, from 1, if it is not the problem's own. */
  constructor(
    file: AnyController,
    tracking: TrackingLoop,
    private readonly plant: TrackingLoop["plants"][number],
    private readonly number: number | undefined,
    watch: Watch,
  ) {
    const { loop, linear } = plant;
    this.work = new WorkLimit(watch, WORK_ON_PLANT);
    const law = new ShippedLaw(file as unknown as Group, tracking.head, loop);
    this.runs = new Runs(
      new Rules(new Adviser({ ...tracking, loop }, this.work)),
      loop,
      law,
      linear.steady?.witness ?? {},
    );
    this.simulator = new StepSimulator(tracking.shipped, loop, this.runs);
    [this.margins, this.rest] = [this.runs.local.margins, this.runs.local.rest].map((rows) =>
      rows.map(({ mid }) => mid.slice(loop.sizes.states)),
    );
  }

  /** A step in the boxes that fails in simulation. */
  failureIn(boxes: Boxes, change: Change, work: WorkLimit): FailingStep | undefined {
    const failure = this.simulator.failureIn(boxes, change, work);
    return failure && { ...failure, ...(this.number && { plant: this.number }) };
  }

  /** Follows the runs of one kind of change. It gives the work that took, and what stopped it, if anything did. */
  attempt(boxes: Boxes, change: Change, limit: number): { spent: number; fault?: string; isLimited?: boolean } {
    const { setpoints, measured } = boxes;
    this.work.renew(limit);
    try {
      const starts = startsOf(this.runs, this.plant.loop, { setpoints, measured, [change]: boxes[change] });
      this.runs.follow(starts[starts.length - 1]);
      return { spent: this.work.renew(Infinity) };
    } catch (error) {
      if (!(error instanceof Unproven || endsOneSearch(error))) throw error;
      return { spent: this.work.renew(Infinity), fault: error.message, isLimited: !(error instanceof Unproven) };
    }
  }
}

export interface OpenTracking {
  readonly tracking: TrackingLoop;
  readonly checks: readonly PlantCheck[];
}

/** Why the checker stopped, if an error is its own, or a limit on work. */
export function reasonOf(error: unknown): string {
  if (error instanceof Unproven) return `it cannot be ruled out that ${error.message}`;
  if (error instanceof Unreadable || endsOneSearch(error)) return error.message;
  throw error;
}

/** It is "refuted" if the loop has a steady state, and is unstable there. */
export async function openTracking(
  file: AnyController,
  plants: readonly OtherPlant[] | undefined,
  watch: Watch,
): Promise<OpenTracking | (NotProven & { readonly isUnstable?: boolean })> {
  try {
    const tracking = await trackingLoopOf(file, plants, watch);
    const unsteady = whyNotSteady(tracking, !plants);
    if (unsteady) return { outcome: unsteady.isUnstable ? "refuted" : "unknown", ...unsteady };
    return {
      tracking,
      checks: tracking.plants.map((plant, k) => new PlantCheck(file, tracking, plant, plants && k + 1, watch)),
    };
  } catch (error) {
    return undecided(reasonOf(error));
  }
}
