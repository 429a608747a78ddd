// From the fields under the response to the options of a run.
import { parseNumbers } from "@polylaw/formats";
import { filled, InputError, range, type Vector } from "@polylaw/numerics";
import { boxAround, layoutOf, originOf, type ResolvedMpc } from "@polylaw/problem/internal";
import type { StepOptions } from "@polylaw/reduce";
import type { Defaults } from "../messages.js";
import type { ScenarioField, Settings } from "../work/work.js";

const STEPS = { usual: 60, most: 5000 };
/** The default step goes this share of the way to the domain's edge. */
const SHARE = 0.3;

/** They depend on neither the weights nor, but for a time-varying law, the horizon, so that runs can be compared. */
export function defaultsOf(problem: ResolvedMpc): Defaults {
  const [layout, origin] = [layoutOf(problem), originOf(problem)];
  const { min, max } = boxAround(problem.domain, layout.length);
  const entriesOf = (part: "x" | "reference" | "measured" | "bounds"): number[] =>
    range(layout[part].size).map((j) => layout[part].start + j);
  const resting = (j: number): number => Math.min(Math.max(origin.parameter[j], min[j]), max[j]);
  const stepped = (j: number): number => {
    const room = max[j] > resting(j) ? max[j] - resting(j) : min[j] - resting(j);
    return resting(j) + (Number.isFinite(room) ? Number((SHARE * room).toPrecision(1)) : 1);
  };
  const listed = (values: Vector): string | undefined =>
    values.length > 0 ? values.map((own) => Number(own.toPrecision(12))).join(", ") : undefined;
  const widest = entriesOf("bounds").map((j, k) => (layout.variableBounds[k].sign > 0 ? max[j] : min[j]));
  const { tracking, timeVarying, horizon } = problem;
  return {
    reference: listed(entriesOf("reference").map((j, k) => (k === 0 ? stepped(j) : resting(j)))),
    from: listed(tracking ? origin.x : origin.x.with(0, stepped(0))),
    measured: listed(entriesOf("measured").map(resting)),
    bounds: widest.every(Number.isFinite) ? listed(widest) : "",
    load: listed(filled(layout.inputs)),
    noise: "0",
    gain: "1",
    steps: `${timeVarying && horizon !== "infinite" ? horizon.prediction : STEPS.usual}`,
  };
}

export interface Scenario {
  readonly options: StepOptions & { readonly steps: number };
  readonly gain: number;
  /** The step from which the load acts, if there is one. */
  readonly loadStep?: number;
}

export function scenarioOf(settings: Settings, defaults: Defaults): Scenario {
  const numbers = (field: ScenarioField): number[] | undefined => {
    const text = settings[field].trim() || defaults[field];
    return text ? parseNumbers(field, text) : undefined;
  };
  const one = (field: "steps" | "gain"): number => {
    const [value, ...others] = numbers(field) as number[];
    if (others.length > 0) throw new InputError(field, "must be one number, with a point for its decimals");
    return value;
  };
  const [steps, load] = [one("steps"), numbers("load") as number[]];
  if (!Number.isInteger(steps) || steps < 1 || steps > STEPS.most)
    throw new InputError("steps", `must be a whole number from 1 to ${STEPS.most}, not ${steps}`);
  const loadStep = load.some(Boolean) ? Math.floor(steps / 2) : undefined;
  const [from, reference, measured, bounds, noise] = (
    ["from", "reference", "measured", "bounds", "noise"] as const
  ).map(numbers);
  const loads = loadStep ? [...range(loadStep).map(() => filled(load.length)), load] : load;
  const inputs = (defaults.load as string).split(",").length;
  if (load.length !== inputs) throw new InputError("load", `must have one number for each input, which is ${inputs}`);
  return { options: { from, reference, measured, bounds, noise, steps, load: loads }, gain: one("gain"), loadStep };
}
