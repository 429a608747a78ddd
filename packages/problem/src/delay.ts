// Dead time at the inputs. What all inputs share is predicted over, and only the rest needs past inputs in the parameter.
import { checkVector, filled, InputError, range, TOLERANCE, type Vector } from "@polylaw/numerics";
import type { Horizon, ResolvedMpc } from "./resolved.js";
import type { ModelSpec } from "./stated.js";

/** In samples. */
export const MAX_DELAY = 999;

/** Each input acts after `whole` samples and a `fraction` of one more. */
export interface Delays {
  readonly whole: Vector;
  readonly fraction: Vector;
  /** The law's parameter holds the state as it is predicted this many samples ahead. */
  readonly lead: number;
  /** For each input, how many of its past values still act on that state. */
  readonly lags: Vector;
}

type Timed = Pick<ResolvedMpc["model"], "delay" | "time" | "sampleTime">;

function samplesOf({ delay = [], time, sampleTime = 1 }: Timed): Vector {
  return delay.map((own) => {
    const samples = time === "discrete" ? own : own / sampleTime;
    return Math.abs(samples - Math.round(samples)) <= TOLERANCE.residual ? Math.round(samples) : samples;
  });
}

/** One delay for each input; or none, if all are zero. */
export function resolveDelay(
  { delay = 0, ...timing }: ModelSpec & Omit<Timed, "delay">,
  inputs: number,
): Vector | undefined {
  const given = typeof delay === "number" ? filled(inputs, delay) : delay;
  checkVector("model.delay", given, [inputs, "input"]);
  for (const samples of samplesOf({ ...timing, delay: given })) {
    if (samples < 0) throw new InputError("model.delay", "must not be negative");
    if (samples > MAX_DELAY)
      throw new InputError(
        "model.delay",
        `is ${Number(samples.toPrecision(6))} samples, past the limit of ${MAX_DELAY}`,
      );
    if (timing.time !== "continuous" && !Number.isInteger(samples))
      throw new InputError(
        "model.delay",
        timing.time === "discrete"
          ? `is in samples for a discrete plant, and must be a whole number, not ${samples}`
          : "must be a multiple of sampleTime, unless the plant is continuous",
      );
  }
  return given.some(Boolean) ? given : undefined;
}

/** No prediction is exact across a change of mode, and a time-varying law counts its steps from now. */
export function delaysOf({ model, timeVarying }: Pick<ResolvedMpc, "model" | "timeVarying">): Delays {
  const inputs = ("modes" in model ? model.modes[0] : model).B[0].length;
  const samples = model.delay ? samplesOf(model) : filled(inputs);
  const whole = samples.map(Math.floor);
  const lead = "modes" in model || timeVarying ? 0 : Math.min(...whole);
  return {
    whole,
    fraction: samples.map((own, i) => own - whole[i]),
    lead,
    lags: samples.map((own) => Math.ceil(own) - lead),
  };
}

/** The past inputs before the previous one that the parameter holds, the latest first. */
export const earlierInputsOf = ({ lags }: Delays): { input: number; age: number }[] =>
  range(Math.max(...lags) + 1)
    .slice(2)
    .flatMap((age) => lags.flatMap((lag, input) => (age <= lag ? { input, age } : [])));

export function checkHorizonPastDelay({ prediction }: Horizon, { whole }: Delays): void {
  const longest = Math.max(...whole);
  if (prediction <= longest)
    throw new InputError(
      "horizon",
      `is ${prediction}, and ends within the delay of ${longest} samples, before an input can act; it counts from now, so it must be at least ${longest + 1}`,
    );
}

/** A horizon that counts from the predicted state. */
export interface PlannedHorizon extends Horizon {
  /** The last steps' inputs act only after the stated horizon. So the terminal cost and set come before them. */
  readonly idle?: number;
}

/** Whether some step holds the input before it, even in regulation: within a block, or after the last choice of levels. */
export const repeatsInput = ({ constraints }: Pick<ResolvedMpc, "constraints">, horizon: Horizon): boolean =>
  !!horizon.blocks || (!!constraints.u.values && horizon.control < horizon.prediction);

/** The idle steps are left out wherever their inputs cannot change the optimum. */
export function plannedHorizonOf(
  problem: Omit<ResolvedMpc, "domain">,
  horizon = problem.horizon as Horizon,
): PlannedHorizon {
  const { lead } = delaysOf(problem);
  if (lead === 0) return horizon;
  const { tracking, cost, constraints } = problem;
  const isCoupled = tracking ? cost.u : (cost.du ?? constraints.du ?? repeatsInput(problem, horizon));
  // A terminal cost that comes from an equation already stands for all that follows.
  const idle = isCoupled && typeof cost.P !== "string" ? lead : 0;
  const prediction = horizon.prediction - lead + idle;
  const control = Math.min(horizon.control, prediction);
  let left = control;
  const blocks = horizon.blocks?.flatMap((length) => {
    const own = Math.min(length, left);
    left -= own;
    return own > 0 ? own : [];
  });
  return { prediction, control, constraints: Math.max(0, horizon.constraints - lead), ...(blocks && { blocks }), idle };
}
