// A law's evaluator, with all that makes it a controller.
import { type AnyController, type DescribeOptions, settingOf } from "@polylaw/controller";
import {
  describeRelaxed,
  type Evaluator,
  type Procedure,
  relaxableOf,
  type Statement,
  type WholeController,
  worstOperations,
} from "@polylaw/laws/internal";
import { type Vector, Watch } from "@polylaw/numerics";
import { deviations } from "./affine.js";
import { Assigner } from "./assign.js";
import { channelsOf } from "./channels.js";
import { estimationErrorOf } from "./error.js";
import { estimatorOf } from "./estimator.js";
import { programsOf, stabilisingGainOf } from "./fallback.js";
import { Memory } from "./memory.js";
import { entriesFor, type Parts } from "./procedures.js";
import { MISMATCHED_RUNS, mismatchedCount, type Recovery, recoveredCount, recoveryOf } from "./recovery.js";
import { SampledLoop } from "./sampled-loop.js";
import { type Sensing, sensingOf } from "./sensing.js";

/**
 * What acts where the law has no input: its program without the domain, relaxed where it is infeasible; that program as
 * it is, and else the gain; its nearest region's gain; a stabilising gain; or the last input.
 */
export type Fallback = "relaxed-program" | "program" | "extension" | "gain" | "hold";

/** The second choice takes the first's place if it comes back from this many more of the sampled runs. */
const ADVANTAGE = 2;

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

interface Candidate extends Device {
  /** How many of the runs on a wrong plant end up under the law. Without an observer, all are taken to. */
  robustness(): Promise<number>;
}

function once<Value>(make: () => Value): () => Value {
  let made: [Value] | undefined;
  return () => {
    made ??= [make()];
    return made[0];
  };
}

/**
 * To keep a constraint on a biased estimate can drive the plant away, and bias it more. So a wrong plant decides first.
 * `byRecovery` lets the starts outside the domain decide after that.
 */
async function better(first: Candidate, second: Candidate, byRecovery: boolean): Promise<Device> {
  const own = await first.robustness();
  if (own + ADVANTAGE <= MISMATCHED_RUNS && (await second.robustness()) >= own + ADVANTAGE) return second;
  const recovery = byRecovery && (await first.recovery());
  if (!recovery || recoveredCount(recovery) + ADVANTAGE > recovery.directions * recovery.starts.length) return first;
  const other = await second.recovery();
  const isBetter = other && recoveredCount(other) >= recoveredCount(recovery) + ADVANTAGE;
  return isBetter && (await second.robustness()) >= own ? second : first;
}

/** `evaluator` is that of the controller's law, under the same options. With `holds`, no fallback is sought. */
export async function describeDevice(
  controller: AnyController,
  evaluator: Evaluator,
  options: DescribeOptions,
  { holds = false } = {},
): Promise<Device> {
  const setting = settingOf(controller, { ...options, precision: evaluator.precision });
  const { problem, partition } = setting;
  const watch = Watch.over(options).withoutWarnings();
  const assigner = new Assigner(evaluator.precision);
  const sensing = "model" in problem ? sensingOf(problem, controller) : undefined;
  const memory = new Memory(evaluator, setting, assigner, sensing);
  const estimator =
    "model" in problem && sensing ? estimatorOf(problem, sensing, memory) : { parameter: deviations(memory.signals) };
  const gain = holds ? undefined : await stabilisingGainOf(problem, watch);
  const law: Procedure = { name: "law", body: evaluator.body, isLaw: true };
  const shared = {
    evaluator,
    law,
    s: memory.s,
    estimate: memory.estimateStore,
    channels: channelsOf(problem, memory, sensing),
    sampleTime: "model" in problem ? problem.model.sampleTime : undefined,
  };

  const candidate = (fallback: Fallback, body?: readonly Statement[]): Candidate => {
    const second = body && { name: "fallback", body, isLaw: true };
    const parts: Parts = { evaluator, setting, assigner, memory, estimator, law, second, gain };
    const whole = { ...shared, entries: entriesFor(parts) };
    const loop = once(async () => sensing && SampledLoop.of(whole, { setting, memory, sensing }));
    return {
      whole,
      fallback,
      sensing,
      estimationError: () => estimationErrorOf(controller.law, whole, parts, sensing),
      recovery: once(async () => {
        const own = await loop();
        return own && recoveryOf(own, worstOperations(whole.entries.step));
      }),
      robustness: once(async () => {
        const own = sensing?.observer && (await loop());
        return own ? mismatchedCount(own) : MISMATCHED_RUNS;
      }),
    };
  };
  if (holds) return candidate("hold");
  const online = relaxableOf(controller.law);
  if (online) {
    const [plain, relaxed] = await programsOf(problem, online, partition.frame.halfWidth, watch);
    const unrelaxed = candidate("program", describeRelaxed(plain, evaluator, setting));
    if (!relaxed) return unrelaxed;
    const first = candidate("relaxed-program", describeRelaxed(relaxed, evaluator, setting));
    return gain ? better(first, unrelaxed, false) : first;
  }
  if (!evaluator.extension) return candidate(gain ? "gain" : "hold");
  const extended = candidate("extension", evaluator.extension);
  return gain ? better(extended, candidate("gain"), true) : extended;
}
