// A law's evaluator, with all that makes it a controller.
import { type AnyController, type DescribeOptions, settingOf } from "@polylaw/controller";
import {
  describeRelaxed,
  describeWarmStart,
  type Evaluator,
  type Procedure,
  relaxableOf,
  type Statement,
  type WholeController,
  worstOperations,
} from "@polylaw/laws/internal";
import { type Matrix, type Vector, Watch } from "@polylaw/numerics";
import { normalFormOf, type ResolvedMpc } from "@polylaw/problem/internal";
import { deviations } from "./affine.js";
import { Assigner } from "./assign.js";
import { channelsOf } from "./channels.js";
import { estimationErrorOf } from "./error.js";
import { estimatorOf } from "./estimator.js";
import { programsOf, stabilisingGainOf } from "./fallback.js";
import { type LinearLoop, linearLoopOf } from "./linear/loop.js";
import { Memory } from "./memory.js";
import { entriesFor, type Parts } from "./procedures.js";
import {
  type Endings,
  endingsFromOutside,
  MISMATCHED_RUNS,
  mismatchedCount,
  type Recovery,
  recoveryOf,
} from "./recovery.js";
import { SampledLoop } from "./sampled-loop.js";
import { type Sensing, sensingOf } from "./sensing.js";

/**
 * What acts where the law has no input: its program without the domain, relaxed where it is infeasible; that program as
 * it is, and else the gain; its nearest region's gain; a stabilising gain; or the last input.
 */
export type Fallback = "relaxed-program" | "program" | "extension" | "gain" | "hold";

/** The second choice takes the first's place if it comes back from this many more of the sampled runs. */
const ADVANTAGE = 2;
/** To give up the least violation, it must come back from this share more of the starts outside the domain. */
const DECISIVE = 1 / 8;

export interface Device {
  readonly whole: WholeController;
  readonly fallback: Fallback;
  /** Absent for a raw program. */
  readonly sensing?: Sensing;
  /** Absent where there is no loop to sample, or no test of the domain. */
  recovery(): Promise<Recovery | undefined>;
  /** For each input, what the rounding of the observer and the prediction adds to the law's own error. */
  estimationError(): Promise<Vector>;
  /** Its loop with the model, were the law u = F x. Absent for a raw program. */
  linearLoop?(F: Matrix): LinearLoop;
}

interface Candidate extends Device {
  /** How many of the runs on a wrong plant end up under the law. Without an observer, all are taken to. */
  robustness(): Promise<number>;
  /** Of the runs from outside the domain. There are none where there is no `recovery`. */
  endings(): Promise<Endings>;
}

const slacksOf = (problem: ResolvedMpc): number =>
  normalFormOf(problem).constraints.filter(({ slackWeight }) => slackWeight !== undefined).length;

function once<Value>(make: () => Value): () => Value {
  let made: [Value] | undefined;
  return () => {
    made ??= [make()];
    return made[0];
  };
}

/**
 * To keep a constraint on a biased estimate can drive the plant away, and bias it more. So a wrong plant decides first.
 * The starts outside the domain decide after that. To be slow is no fault there, since it may be the price of a constraint.
 */
async function better(first: Candidate, second: Candidate, share = 0): Promise<Device> {
  const own = await first.robustness();
  if (own + ADVANTAGE <= MISMATCHED_RUNS && (await second.robustness()) >= own + ADVANTAGE) return second;
  const endings = (await first.endings()).flat();
  const lead = Math.max(ADVANTAGE, share * endings.length);
  if (endings.filter((ending) => ending === "lost").length < lead) return first;
  const others = (await second.endings()).flat();
  const wins = (winner: typeof endings, loser: typeof endings): number =>
    winner.filter((ending, k) => ending === "back" && loser[k] === "lost").length;
  const isBetter = wins(others, endings) >= wins(endings, others) + lead;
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
  const online = relaxableOf(controller.law);
  const start =
    online && "model" in problem ? describeWarmStart(online, slacksOf(problem), evaluator, setting) : undefined;
  const law: Procedure = start?.cold ?? { name: "law", body: evaluator.body, isLaw: true };
  const asked = { law: start?.warm ?? law, forget: start?.forget };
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
    const parts: Parts = { evaluator, setting, assigner, memory, estimator, ...asked, second, gain };
    const whole = { ...shared, entries: entriesFor(parts) };
    const loop = once(async () => sensing && SampledLoop.of(whole, { setting, memory, sensing }));
    const endings = once(async () => {
      const own = await loop();
      return own ? endingsFromOutside(own, worstOperations(whole.entries.step)) : [];
    });
    return {
      whole,
      fallback,
      sensing,
      estimationError: () => estimationErrorOf(controller.law, whole, parts, sensing),
      ...("model" in problem &&
        sensing && { linearLoop: (F: Matrix) => linearLoopOf({ problem, sensing, memory, estimator }, F) }),
      endings,
      recovery: async () => (await loop()) && recoveryOf(await endings()),
      robustness: once(async () => {
        const own = sensing?.observer && (await loop());
        return own ? mismatchedCount(own) : MISMATCHED_RUNS;
      }),
    };
  };
  if (holds) return candidate("hold");
  if (online) {
    const solver = start?.evaluator ?? evaluator;
    const [plain, relaxed] = await programsOf(problem, online, partition.frame.halfWidth, watch);
    const unrelaxed = candidate("program", describeRelaxed(plain, solver, setting));
    if (!relaxed) return unrelaxed;
    const first = candidate("relaxed-program", describeRelaxed(relaxed, solver, setting));
    return gain ? better(first, unrelaxed, DECISIVE) : first;
  }
  if (!evaluator.extension) return candidate(gain ? "gain" : "hold");
  const extended = candidate("extension", evaluator.extension);
  return gain ? better(extended, candidate("gain")) : extended;
}
