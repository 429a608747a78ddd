// A controller's closed loop, ready for one run after another, as in tuning.
import { type AnyController, describeEvaluator } from "@polylaw/controller";
import {
  type Device,
  describeDevice,
  type StepOptions,
  type StepSimulation,
  simulateDevice,
} from "@polylaw/device/internal";
import type { Evaluator } from "@polylaw/laws/internal";
import { onlineProgramOf, whyNoQp, withDomain } from "@polylaw/mpc/internal";
import { InfeasibleError, InputError, type JobOptions, runAsyncJob, Watch } from "@polylaw/numerics/internal";
import type { ResolvedMpc } from "@polylaw/problem/internal";
import { controllerOf } from "./method.js";
import { lawOf } from "./methods/online.js";

export interface TuningLoop {
  /** As `simulateStep`. `gain` multiplies the inputs at the plant. */
  simulate(options: StepOptions, gain?: number): Promise<StepSimulation>;
}

/** The choice of a fallback takes many sampled runs, so it waits for the first run that needs one. */
export function tuningLoopOf(controller: AnyController, evaluator: Evaluator): TuningLoop {
  const problem = controller.problem as ResolvedMpc;
  let [holding, whole]: (Device | undefined)[] = [];
  return {
    async simulate(options, gain) {
      if (!whole) {
        holding ??= await describeDevice(controller, evaluator, {}, { holds: true });
        try {
          const run = await simulateDevice(problem, holding, options, { gain });
          if (run.fallback.length === 0) return run;
        } catch (error) {
          // A held input may have driven the formulas to where they have no value. If not, the next run fails too.
          if (!(error instanceof InfeasibleError)) throw error;
        }
        whole = await describeDevice(controller, evaluator, {});
      }
      return simulateDevice(problem, whole, options, { gain });
    },
  };
}

/** The loop of the online form, without the sampling that limits its iterations and measures its accuracy. */
export function quickLoopOf(stated: ResolvedMpc, options: JobOptions = {}): Promise<TuningLoop> {
  return runAsyncJob(options, async (job) => {
    const reason = whyNoQp(stated);
    if (reason) throw new InputError("", `the online form does not apply: ${reason}`);
    const program = await onlineProgramOf(await withDomain(stated, job, "all"), Watch.over(job));
    const { problem, observer } = program;
    const controller = controllerOf({ problem }, "online", { law: lawOf(program), observer });
    return tuningLoopOf(controller, await describeEvaluator(controller, job));
  });
}
