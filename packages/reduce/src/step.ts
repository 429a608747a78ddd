// The whole controller of a file: what an export says of it, and its closed loop.
import { footprintOf } from "@polylaw/codegen/internal";
import { type AnyController, checkAnyController, describeEvaluator, isApproximate } from "@polylaw/controller";
import {
  type Device,
  describeDevice,
  type Fallback,
  type Recovery,
  type StepOptions,
  type StepSimulation,
  simulateDevice,
} from "@polylaw/device/internal";
import { type Channel, isSolved, worstOperations } from "@polylaw/laws/internal";
import { InputError, runAsyncJob, type Vector } from "@polylaw/numerics/internal";
import { canJump, inputBoundsOf, titleOf } from "@polylaw/problem/internal";
import { roundedUp } from "@polylaw/verify/internal";
import type { RoundingError } from "./error.js";
import { shipped } from "./shipped.js";

/** Of a whole `step`, with the law in it. */
export interface StepFacts {
  readonly tableBytes: number;
  /** The caller's state, the signals and the locals. */
  readonly ramBytes: number;
  readonly operations: number;
  /** The law's bound, with the observer's rounding. It is for the same signals and past inputs, within the domain. */
  readonly errorBound: Vector | null;
  readonly errorProven: boolean;
  readonly fallback: Fallback;
  readonly signals: readonly Channel[];
}

const FALLBACKS: Record<Fallback, string> = {
  "relaxed-program": "the same program without the domain, with its state constraints relaxed as little as they can be",
  program: "the same program without the domain, or else a stabilising gain",
  extension: "the nearest region's gain",
  gain: "a stabilising gain",
  hold: "the last input",
};

export async function stepFactsOf(
  controller: AnyController,
  device: Device,
  error?: RoundingError,
): Promise<StepFacts> {
  const { whole, fallback } = device;
  const { problem, law } = controller;
  const added = error ? await device.estimationError() : [];
  const { min, max } = inputBoundsOf(problem);
  const bound = error?.bound.map((own, i) =>
    added[i] > 0 ? roundedUp(Math.min(own + added[i], max[i] - min[i] || own)) : own,
  );
  // Where a law jumps, an error in its parameter can move it further than its slopes say.
  const isContinuous = !isSolved(law) && !isApproximate(controller) && !("model" in problem && canJump(problem));
  return {
    ...footprintOf(whole.evaluator, whole),
    operations: worstOperations(whole.entries.step),
    errorBound: bound?.every(Number.isFinite) ? bound : null,
    errorProven: !!error?.proven && added.every(Number.isFinite) && (isContinuous || !added.some(Boolean)),
    fallback,
    signals: whole.channels.signals,
  };
}

/** `moduleBytes` is the size of a wasm module that has it. */
export function describeStep(facts: StepFacts, moduleBytes?: number): string[] {
  const { tableBytes, ramBytes, operations, errorBound, errorProven, fallback, signals } = facts;
  const flash = moduleBytes === undefined ? `${tableBytes} bytes of tables` : `${moduleBytes} bytes of flash`;
  const bound = errorBound && (errorBound.length === 1 ? errorBound[0] : `[${errorBound.join(", ")}]`);
  return [
    `The whole step: ${flash}, ${ramBytes} bytes of RAM, ${operations} operations at worst${bound ? `, and an error bound of ${bound}, ${errorProven ? "proven" : "estimated"}` : ""}`,
    `Signals: ${signals.map(titleOf).join(", ")}`,
    `Fallback: ${FALLBACKS[fallback]}`,
  ];
}

export function describeRecovery({ directions, steps, starts }: Recovery): string {
  const counts = starts.map(
    ({ factor, recovered }, k) => `${recovered} at ${factor}${k === 0 ? " times the distance to its edge" : ""}`,
  );
  return `Recovery, as sampled: of ${directions} directions out of the domain, the loop came back within ${steps} steps from ${counts.join(", ")}`;
}

/** Runs the exported module's own `step`, with its observer and its fallback, on a plant that need not be its model. */
export function simulateStep(given: AnyController, options: StepOptions = {}): Promise<StepSimulation> {
  return runAsyncJob(options, async (job) => {
    const { problem } = checkAnyController(given);
    if (!("model" in problem)) throw new InputError("problem", "is a raw program, with no plant to simulate");
    const controller = await shipped(given, job);
    return simulateDevice(
      problem,
      await describeDevice(controller, await describeEvaluator(controller, job), job),
      job,
    );
  });
}
