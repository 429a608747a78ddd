// Runs a loop in the user's scenario, and says what happened.
import { counted, InputError, PolylawError } from "@polylaw/numerics";
import type { PlantSpec, ResolvedMpc } from "@polylaw/problem/internal";
import type { StepSimulation, TuningLoop } from "@polylaw/reduce/internal";
import type { ClosedLoopRun, Outcome, Request } from "../messages.js";
import { defaultsOf, type Scenario, scenarioOf } from "./scenario.js";
import { documentOf } from "./serve.js";
import { tracesOf } from "./traces.js";

const MOST_TRACES = 24;

async function plantOf(request: Request, warn: (text: string) => void): Promise<PlantSpec | undefined> {
  const { plant } = request.settings;
  if (!plant.trim()) return undefined;
  try {
    return (await documentOf(plant, request, warn)).value as PlantSpec;
  } catch (error) {
    throw error instanceof InputError ? new InputError("plant", error.message) : error;
  }
}

function eventsOf({ metrics, fallback, inputs }: StepSimulation, { options, loadStep }: Scenario): string[] {
  const worst = metrics.worstViolation;
  return [
    worst
      ? `The ${worst.soft ? "soft" : "hard"} constraints on ${worst.limit} are violated, by up to ${Number(worst.excess.toPrecision(3))}, at step ${worst.step}.`
      : "No constraint is violated.",
    inputs.length < options.steps && `The run ends at step ${inputs.length}, where the plant's state has diverged.`,
    fallback.length > 0 &&
      `The law had no input at ${counted(fallback.length, "step")}, from step ${fallback[0]}, and the fallback acted.`,
    !!loadStep && `The load acts from step ${loadStep}. Rise, settling and overshoot are from before it.`,
  ].filter((event) => event !== false);
}

async function runOf(problem: ResolvedMpc, loop: TuningLoop, request: Request): Promise<Omit<ClosedLoopRun, "source">> {
  const warnings = new Set<string>();
  const onWarning = (warning: string): void => void warnings.add(`Warning: ${warning}.`);
  const scenario = scenarioOf(request.settings, defaultsOf(problem));
  const { gain, loadStep } = scenario;
  const options = { ...scenario.options, plant: await plantOf(request, onWarning), onWarning };
  const run = await loop.simulate(options, gain);
  const unloaded = loadStep ? await loop.simulate({ ...options, steps: loadStep }, gain) : run;
  const traces = tracesOf(problem, run, options.bounds as number[] | undefined);
  const undrawn = traces.length > MOST_TRACES ? [`${MOST_TRACES} of ${traces.length} signals are drawn.`] : [];
  return {
    steps: options.steps,
    sampleTime: problem.model.sampleTime,
    traces: traces.slice(0, MOST_TRACES),
    responses: run.metrics.responses.map(({ steadyError }, k) => ({ ...unloaded.metrics.responses[k], steadyError })),
    fallback: run.fallback,
    isViolated: !!run.metrics.worstViolation || run.inputs.length < options.steps,
    events: [...eventsOf(run, scenario), ...undrawn, ...warnings],
  };
}

/** `problem` is as the user stated it, so that a quick run and a built one have the same defaults. */
export async function outcomeOf(
  problem: ResolvedMpc,
  request: Request,
  source: ClosedLoopRun["source"],
  loopOf: () => TuningLoop | Promise<TuningLoop>,
): Promise<Outcome> {
  const defaults = defaultsOf(problem);
  try {
    return { defaults, source, ...(await runOf(problem, await loopOf(), request)) };
  } catch (error) {
    if (!(error instanceof PolylawError)) throw error;
    return { defaults, whyNone: `No run: ${error.message.replace(/^from:/, "initial state:")}` };
  }
}
