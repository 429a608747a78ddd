import {
  addScaled,
  apply,
  checkMatrix,
  checkVector,
  filled,
  InputError,
  identity,
  type JobOptions,
  type Matrix,
  range,
  runJob,
  type Vector,
  Watch,
} from "@polylaw/numerics/internal";
import {
  constantsOf,
  earlierInputsOf,
  inputBoundsOf,
  type NormalForm,
  normalFormOf,
  type ResolvedProblem,
  type Span,
} from "@polylaw/problem/internal";
import { type AnyController, type Controller, isReduced } from "../controller.js";
import { evaluate } from "../evaluate.js";
import { prepareReduction } from "../reduced/prepared.js";
import { prepare } from "../regions/prepared.js";
import { runCost, type Violation, violationsOf } from "./assess.js";
import { Estimate } from "./estimate.js";
import { InputHistory, linearPlantOf, statedPlantOf } from "./plant.js";

const MAX_STEPS = 1_000_000;
export const DEFAULT_STEPS = 50;

/** A constant, or a row for each step. The last row holds from then on. */
export type Signal = Vector | Matrix;

export interface SimulateOptions extends JobOptions {
  /**
   * The plant's first state. It may go on with the rest of the law's parameter, whose parts then stay as they are.
   * The default is the operating point.
   */
  readonly from?: Vector;
  /** The default is 50, or the horizon of a time-varying law. */
  readonly steps?: number;
  /** The input at all steps before the first. The default is the admissible one nearest the operating point's. */
  readonly previous?: Vector;
  /** The default is the output at the operating point. Any signal that the domain pins defaults to that constant. */
  readonly reference?: Signal;
  /** These two are zero by default. */
  readonly measured?: Signal;
  /** Unknown to the law. It enters through the problem's `disturbance.E`, or else is added to the next state. */
  readonly disturbance?: Signal;
  /** The bounds that are parameters. */
  readonly bounds?: Signal;
}

export interface Simulation {
  /** The first state, and the state after each input. */
  readonly states: Vector[];
  readonly outputs: Vector[];
  readonly inputs: Vector[];
  /** Whether it ended early, because the law has no input for the last state. */
  readonly leftDomain: boolean;
  /** The sum of the stage costs over the steps taken. */
  readonly cost: number;
  readonly violations: Violation[];
}

/** What the law was given at a step, and what it gave. */
export interface Decision {
  readonly parameter: Vector;
  readonly input: Vector;
  /** What is predicted for the steps within the delay, before the parameter's state. */
  readonly delayed: Record<"states" | "outputs", Matrix>;
}

type OnLast = (decision: Decision) => void;

interface RunOptions extends SimulateOptions {
  /** Whether a plant of formulas is run as its linearisation. */
  readonly isLinearised?: boolean;
  /** The most steps of integration in a sample. */
  readonly mostSubsteps?: number;
  /** Hears of the parameter at which the law has no input. */
  readonly onOutside?: (parameter: Vector) => void;
}

function signalOf(field: string, given: Signal | undefined, rest: Vector): (step: number) => Vector {
  if (given === undefined) return () => rest;
  const size = rest.length;
  if (size === 0) throw new InputError(field, "is given, and this controller takes none");
  const isTable = Array.isArray(given) && Array.isArray(given[0]);
  if (isTable) checkMatrix(field, given as Matrix, { columns: [size, "channel"] });
  else checkVector(field, given as Vector, [size, "channel"]);
  const rows = (isTable ? given : [given]) as Matrix;
  return (step) => rows[Math.min(step, rows.length - 1)];
}

/** The options, with what a whole parameter in `from` says of each part. */
function withParts(
  options: SimulateOptions,
  { layout, origin }: NormalForm,
): SimulateOptions & { from: Vector; offset?: Vector; delayed?: Vector } {
  const { from = origin.x } = options;
  checkVector("from", from, from?.length === layout.length ? undefined : [layout.states, "state"]);
  const partOf = (name: "u" | "delayed" | "reference" | "measured" | "offset" | "bounds"): Matrix | undefined => {
    const { start, size, samples } = layout[name];
    return size > 0 && from.length > layout.states
      ? range(samples).map((k) => from.slice(start + k * size, start + (k + 1) * size))
      : undefined;
  };
  const {
    previous = partOf("u")?.[0],
    reference = partOf("reference"),
    measured = partOf("measured"),
    bounds = partOf("bounds"),
  } = options;
  return {
    ...options,
    from: [...from].slice(0, layout.states),
    previous,
    reference,
    measured,
    bounds,
    offset: partOf("offset")?.[0],
    delayed: partOf("delayed")?.[0],
  };
}

export function checkSteps(steps: number, most = MAX_STEPS): void {
  if (!Number.isInteger(steps) || steps < 1 || steps > most)
    throw new InputError("steps", `must be a whole number from 1 to ${most}, not ${steps}`);
}

export const mostStepsOf = (problem: ResolvedProblem): number =>
  "model" in problem && problem.timeVarying && problem.horizon !== "infinite" ? problem.horizon.prediction : MAX_STEPS;

/** Runs the controller on its own plant, or on its formulas. With an observer, the law sees only its estimate, which starts at the true state. */
export function simulate(controller: AnyController, given: SimulateOptions = {}): Simulation {
  return simulateWatched(controller, given);
}

/** `onLast` hears of the last step, if the run gets that far. */
export function simulateWatched(controller: AnyController, given: RunOptions, onLast?: OnLast): Simulation {
  const prepared = isReduced(controller) ? prepareReduction(controller).controller : prepare(controller);
  const lawAt = (point: Vector): Vector | null => {
    const [found] = evaluate(controller, [point]);
    return found && [...found.u, ...(found.memory === undefined ? [] : [found.memory])];
  };
  return runJob(given, () => simulateLaw(prepared, lawAt, given, onLast));
}

/** The same under any law. What it gives after the input follows the next parameter. */
export function simulateLaw(
  { problem, observer }: Pick<Controller, "problem" | "observer">,
  lawAt: (point: Vector) => Vector | null,
  given: RunOptions,
  onLast?: OnLast,
): Simulation {
  if (!("model" in problem)) throw new InputError("problem", "is a raw program, with no plant to simulate");
  const form = normalFormOf(problem);
  const { layout, origin, delays } = form;
  const options = withParts(given, form);
  const most = mostStepsOf(problem);
  const { from, steps = problem.timeVarying ? most : DEFAULT_STEPS, offset = filled(layout.offset.size) } = options;
  checkSteps(steps, most);
  const constants = constantsOf(problem.domain);
  const entriesOf = ({ start, size }: Span): number[] => range(size).map((j) => start + j);
  if (!options.bounds && entriesOf(layout.bounds).some((j) => constants[j] === undefined))
    throw new InputError("bounds", "is missing; this controller's bounds are parameters");
  const E = problem.disturbance?.E ?? identity(layout.states);
  const [reference, measured, bounds] = (["reference", "measured", "bounds"] as const).map((name) =>
    signalOf(
      name,
      options[name],
      entriesOf(layout[name]).map((j) => constants[j] ?? origin.parameter[j]),
    ),
  );
  const disturbance = signalOf("disturbance", options.disturbance, filled(E[0].length));
  const before = options.previous
    ? signalOf("previous", options.previous, filled(problem.model.delay ? layout.inputs : layout.u.size))(0)
    : inputBoundsOf(problem).fallback;

  const watch = Watch.over(options);
  const earlier = earlierInputsOf(delays);
  const history = new InputHistory((age, input) => {
    const stated = options.delayed?.[earlier.findIndex((own) => own.input === input && own.age === age)];
    return (stated ?? before[input]) - origin.u[input];
  });
  const plant = given.isLinearised
    ? linearPlantOf(problem, history)
    : statedPlantOf(problem, history, watch, given.mostSubsteps);
  let x: Vector = addScaled(from, -1, origin.x);
  const estimate = new Estimate(problem, observer, history, [...x, ...offset]);
  const [states, outputs, inputs]: Vector[][] = [[from], [], []];
  const outputAt = (step: number): Vector => addScaled(origin.y, 1, plant.output(x, step));
  let memory: Vector = [];
  for (let step = 0; step < steps; step++) {
    // Past its preview, a signal is taken to hold.
    const known =
      (signal: (step: number) => Vector, preview = 1) =>
      (k: number): Vector =>
        signal(Math.min(k, step + preview - 1));
    const [references, measurements] = [
      known(reference, problem.tracking?.preview),
      known(measured, problem.measured?.preview),
    ];
    const samplesOf = (signal: (step: number) => Vector, { samples }: Span): number[] =>
      range(samples).flatMap((k) => signal(step + delays.lead + k));
    estimate.correct(x);
    const ahead = estimate.ahead(step, measurements);
    const parameter = [
      ...(observer || delays.lead > 0 ? addScaled(origin.x, 1, ahead.x) : states[step]),
      ...(inputs[step - 1] ?? before).slice(0, layout.u.size),
      ...earlier.map(({ input, age }) => origin.u[input] + history.entry(step - age, input)),
      ...samplesOf(references, layout.reference),
      ...samplesOf(measurements, layout.measured),
      ...ahead.offset,
      ...bounds(step),
      ...(problem.timeVarying ? [step] : []),
    ];
    const found = parameter.every(Number.isFinite) && lawAt([...parameter, ...memory]);
    if (!found) {
      given.onOutside?.(parameter);
      break;
    }
    inputs.push(found.slice(0, layout.inputs));
    if (step === steps - 1 && onLast) {
      const delayed = {
        states: ahead.before.map((own) => addScaled(origin.x, 1, own)),
        outputs: ahead.before.map((own, k) => addScaled(origin.y, 1, estimate.output(own, step + k, ahead.offset))),
      };
      onLast({ parameter, input: inputs[step], delayed });
    }
    history.push(addScaled(inputs[step], -1, origin.u));
    memory = found.slice(layout.inputs);
    outputs.push(outputAt(step));
    estimate.advance(step, measured(step), addScaled(outputs[step], -1, origin.y));
    x = addScaled(plant.next(x, step, measured(step)), 1, apply(E, disturbance(step)));
    states.push(addScaled(origin.x, 1, x));
    watch.report({ stage: "steps", done: step + 1, total: steps });
  }
  outputs.push(outputAt(inputs.length));

  const run = {
    x: states,
    y: outputs,
    u: inputs,
    du: inputs.map((u, k) => addScaled(u, -1, inputs[k - 1] ?? before)),
    reference: inputs.map((_, k) => reference(k)),
    bounds: inputs.map((_, k) => bounds(k)),
  };
  return {
    states,
    outputs,
    inputs,
    leftDomain: inputs.length < steps,
    cost: runCost(problem, run),
    violations: violationsOf(problem, run),
  };
}
