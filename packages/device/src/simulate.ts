// The closed loop as it would run on a device: the module's own step, on a plant that need not be its model.
import {
  InputHistory,
  linearPlantOf,
  Scenario,
  type Signal,
  type SimulateOptions,
  type Simulation,
  signalOf,
  statedPlantOf,
} from "@polylaw/controller/internal";
import type { Precision } from "@polylaw/laws";
import {
  addScaled,
  checkVector,
  filled,
  InputError,
  range,
  scaled,
  seededRandom,
  type Vector,
  Watch,
  within,
} from "@polylaw/numerics";
import {
  earlierInputsOf,
  normalFormOf,
  originOf,
  type PlantSpec,
  type ResolvedMpc,
  realPlantOf,
} from "@polylaw/problem/internal";
import type { Device } from "./describe.js";
import { type Metrics, metricsOf } from "./metrics.js";
import { running } from "./run.js";
import { readingsOf, type Sensing } from "./sensing.js";

/** A state past this has diverged, and the run ends. */
const DIVERGED = 1e150;

export interface StepOptions extends SimulateOptions {
  /** Its `model` is the real plant. The default is the controller's own. */
  readonly plant?: PlantSpec;
  /** The standard deviation of Gaussian noise on the sensors: one number, or one for each. */
  readonly noise?: number | Vector;
  /** Of the noise. The default is 1. */
  readonly seed?: number;
  /** Is added to the inputs, unknown to the controller. */
  readonly load?: Signal;
  /** The default is the controller's own, or else f64. */
  readonly precision?: Precision;
}

/** It ends early only if the plant's state diverges. */
export interface StepSimulation extends Simulation {
  /** The steps at which the fallback gave the input. */
  readonly fallback: number[];
  readonly metrics: Metrics;
}

/** How a plant of formulas is run. */
interface PlantOptions {
  /** Multiplies the inputs at the plant, as deviations from its operating point. */
  readonly gain?: number;
  readonly isLinearised?: boolean;
  /** The most steps of integration in a sample. */
  readonly mostSubsteps?: number;
}

/** By Box and Muller's method. */
function noiseOf({ noise, seed }: StepOptions, count: number): () => Vector {
  if (seed !== undefined && noise === undefined) throw new InputError("seed", "is only for noise");
  if (seed !== undefined && !(Number.isInteger(seed) && seed >= 0 && seed < 2 ** 32))
    throw new InputError("seed", `must be a whole number from 0 to ${2 ** 32 - 1}, not ${seed}`);
  const given = typeof noise === "number" ? [noise] : (noise ?? [0]);
  const deviations = given?.length === 1 ? filled(count, given[0]) : given;
  checkVector("noise", deviations, [count, "sensor"]);
  if (deviations.some((own) => own < 0))
    throw new InputError("noise", "is a standard deviation, and must not be negative");
  const random = seededRandom(seed ?? 1);
  return () => deviations.map((own) => own * Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random()));
}

export async function simulateDevice(
  problem: ResolvedMpc,
  device: Device,
  options: StepOptions,
  { isLinearised, mostSubsteps, gain = 1 }: PlantOptions = {},
): Promise<StepSimulation> {
  const sensing = device.sensing as Sensing;
  const { layout, delays } = normalFormOf(problem);
  const watch = Watch.over(options);
  const scenario = new Scenario(problem, options);
  const { from, steps, before } = scenario;
  if (earlierInputsOf(delays).some(({ age, input }) => scenario.inputBefore(age, input) !== before[input]))
    throw new InputError("from", "has past inputs that differ, and the module starts with all of them the same");
  const { plant: stated } = options;
  const real =
    stated === undefined ? problem : within("plant", () => realPlantOf(problem, stated, (text) => watch.warn(text)));
  const load = signalOf("load", options.load, filled(layout.inputs));
  const noise = noiseOf(options, sensing.sensors.length);

  const origin = originOf(real);
  const history = new InputHistory((_, input) => gain * (before[input] - origin.u[input]));
  const plant = isLinearised ? linearPlantOf(real, history) : statedPlantOf(real, history, watch, mostSubsteps);
  let x: Vector = addScaled(from, -1, origin.x);
  const readingsAt = (step: number): Vector => readingsOf(sensing, origin, x, plant.output(x, step));
  const givenAt = (step: number): Vector => [...scenario.previewsAt(step), ...scenario.bounds(step)];
  const module = await running(device.whole);
  module.bumplessStart([...readingsAt(0), ...givenAt(0)], before);
  if (sensing.observer) module.setEstimate([...from, ...scenario.offset]);

  const [states, outputs, inputs]: Vector[][] = [[from], [], []];
  const fallback: number[] = [];
  for (const step of range(steps)) {
    const { u, status } = module.step([...addScaled(readingsAt(step), 1, noise()), ...givenAt(step)]);
    if (status < 0 || !x.every((entry) => Math.abs(entry) < DIVERGED)) break;
    if (status > 0) fallback.push(step);
    inputs.push(u);
    history.push(scaled(addScaled(addScaled(u, 1, load(step)), -1, origin.u), gain));
    outputs.push(addScaled(origin.y, 1, plant.output(x, step)));
    x = addScaled(plant.next(x, step, scenario.measured(step)), 1, scenario.push(step));
    states.push(addScaled(origin.x, 1, x));
    watch.check();
    watch.report({ stage: "steps", done: step + 1, total: steps });
  }
  outputs.push(addScaled(origin.y, 1, plant.output(x, inputs.length)));
  const simulation = scenario.assessed({ states, outputs, inputs });
  return { ...simulation, fallback, metrics: metricsOf(problem, scenario.runOf(simulation), simulation.violations) };
}
