// A law's evaluator, with all that makes it a controller.
import { type AnyController, type DescribeOptions, settingOf } from "@polylaw/controller";
import {
  describeRelaxed,
  type Evaluator,
  type Procedure,
  relaxableOf,
  type Statement,
  type WholeController,
} from "@polylaw/laws/internal";
import { type Vector, Watch } from "@polylaw/numerics";
import { deviations } from "./affine.js";
import { Assigner } from "./assign.js";
import { channelsOf } from "./channels.js";
import { estimationErrorOf } from "./error.js";
import { estimatorOf } from "./estimator.js";
import { relaxedProgramOf, stabilisingGainOf } from "./fallback.js";
import { Memory } from "./memory.js";
import { entriesFor, type Parts } from "./procedures.js";
import { type Recovery, recoveredCount, recoveryOf } from "./recovery.js";
import { type Sensing, sensingOf } from "./sensing.js";

/**
 * What acts where the law has no input: its program without the domain, and relaxed; its nearest region's gain; a
 * stabilising gain; or the last input.
 */
export type Fallback = "program" | "extension" | "gain" | "hold";

/** The gain takes the extension's place if it recovers from this many more of the sampled starts. */
const GAIN_ADVANTAGE = 2;

export interface Device {
  readonly whole: WholeController;
  readonly fallback: Fallback;
  /** Absent for a raw program. */
  readonly sensing?: Sensing;
  /** Absent where there is no loop to sample, or no test of the domain. */
  recovery(): Promise<Recovery | undefined>;
  /** For each input, what the rounding of the observer and the prediction adds to the law's own error. */
  estimationError(): Promise<Vector>;
}

/** `evaluator` is that of the controller's law, under the same options. */
export async function describeDevice(
  controller: AnyController,
  evaluator: Evaluator,
  options: DescribeOptions,
): Promise<Device> {
  const setting = settingOf(controller, { ...options, precision: evaluator.precision });
  const { problem, partition } = setting;
  const watch = Watch.over(options).withoutWarnings();
  const assigner = new Assigner(evaluator.precision);
  const sensing = "model" in problem ? sensingOf(problem, controller) : undefined;
  const memory = new Memory(evaluator, setting, assigner, sensing);
  const estimator =
    "model" in problem && sensing ? estimatorOf(problem, sensing, memory) : { parameter: deviations(memory.signals) };
  const gain = await stabilisingGainOf(problem, watch);
  const law: Procedure = { name: "law", body: evaluator.body, isLaw: true };
  const shared = {
    evaluator,
    law,
    s: memory.s,
    estimate: memory.estimateStore,
    channels: channelsOf(problem, memory, sensing),
    sampleTime: "model" in problem ? problem.model.sampleTime : undefined,
  };

  const deviceWith = (fallback: Fallback, body?: readonly Statement[]): Device => {
    const second = body && { name: fallback, body, isLaw: true };
    const parts: Parts = { evaluator, setting, assigner, memory, estimator, law, second, gain };
    const whole = { ...shared, entries: entriesFor(parts) };
    let recovery: ReturnType<Device["recovery"]> | undefined;
    return {
      whole,
      fallback,
      sensing,
      recovery: async () => (recovery ??= sensing && recoveryOf(whole, { setting, memory, sensing })),
      estimationError: () => estimationErrorOf(controller.law, whole, parts, sensing),
    };
  };
  const online = relaxableOf(controller.law);
  if (online) {
    const program = await relaxedProgramOf(problem, online, partition.frame.halfWidth, watch);
    return deviceWith("program", describeRelaxed(program, evaluator, setting));
  }
  if (!evaluator.extension) return deviceWith(gain ? "gain" : "hold");
  const extended = deviceWith("extension", evaluator.extension);
  const own = gain && (await extended.recovery());
  if (!own || recoveredCount(own) + GAIN_ADVANTAGE > own.directions * own.starts.length) return extended;
  const linear = deviceWith("gain");
  const other = await linear.recovery();
  return other && recoveredCount(other) >= recoveredCount(own) + GAIN_ADVANTAGE ? linear : extended;
}
