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
import { inputBoundsOf, layoutOf, type ParameterLayout } from "@polylaw/problem/internal";
import { modeAt } from "@polylaw/systems";
import { type AnyController, type Controller, isReduced } from "../controller.js";
import { evaluate } from "../evaluate.js";
import { openLoopOf } from "../loop.js";
import { prepareReduction } from "../reduced/prepared.js";
import { prepare } from "../regions/prepared.js";
import { runCost, type Violation, violationsOf } from "./assess.js";

const MAX_STEPS = 1_000_000;
export const DEFAULT_STEPS = 50;

/** A constant, or a row for each step. The last row holds from then on. */
export type Signal = Vector | Matrix;

export interface SimulateOptions extends JobOptions {
  /** The first state. It may go on with the rest of the law's parameter, whose parts then stay as they are. */
  readonly from: Vector;
  /** The default is 50, or the horizon of a time-varying law. */
  readonly steps?: number;
  /** The input before the first. The default is the admissible one nearest zero. */
  readonly previous?: Vector;
  /** These three are zero by default. */
  readonly reference?: Signal;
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

function signalOf(field: string, given: Signal | undefined, size: number): (step: number) => Vector {
  if (given === undefined) return () => filled(size);
  if (size === 0) throw new InputError(field, "is given, and this controller takes none");
  const isTable = Array.isArray(given) && Array.isArray(given[0]);
  if (isTable) checkMatrix(field, given as Matrix, { columns: [size, "channel"] });
  else checkVector(field, given as Vector, [size, "channel"]);
  const rows = (isTable ? given : [given]) as Matrix;
  return (step) => rows[Math.min(step, rows.length - 1)];
}

/** The options, with what a whole parameter in `from` says of each part. */
function withParts(options: SimulateOptions, layout: ParameterLayout): SimulateOptions & { offset?: Vector } {
  const { from } = options;
  checkVector("from", from, from?.length === layout.length ? undefined : [layout.states, "state"]);
  const partOf = (name: "u" | "reference" | "measured" | "offset" | "bounds"): Matrix | undefined => {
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
  };
}

export function checkSteps(steps: number, most = MAX_STEPS): void {
  if (!Number.isInteger(steps) || steps < 1 || steps > most)
    throw new InputError("steps", `must be a whole number from 1 to ${most}, not ${steps}`);
}

/** Runs the controller on its own plant. With an observer, the law sees only its estimate, which starts at the true state. */
export function simulate(controller: AnyController, given: SimulateOptions): Simulation {
  const prepared = isReduced(controller) ? prepareReduction(controller).controller : prepare(controller);
  const lawAt = (point: Vector): Vector | null => {
    const [found] = evaluate(controller, [point]);
    return found && [...found.u, ...(found.memory === undefined ? [] : [found.memory])];
  };
  return runJob(given, () => simulateLaw(prepared, lawAt, given));
}

/** The same under any law. What it gives after the input follows the next parameter. */
export function simulateLaw(
  { problem, observer }: Pick<Controller, "problem" | "observer">,
  lawAt: (point: Vector) => Vector | null,
  given: SimulateOptions,
): Simulation {
  if (!("model" in problem)) throw new InputError("problem", "is a raw program, with no plant to simulate");
  const layout = layoutOf(problem);
  const options = withParts(given, layout);
  const most = problem.timeVarying && problem.horizon !== "infinite" ? problem.horizon.prediction : MAX_STEPS;
  const { from, steps = problem.timeVarying ? most : DEFAULT_STEPS, offset = filled(layout.offset.size) } = options;
  checkSteps(steps, most);
  if (layout.bounds.size > 0 && !options.bounds)
    throw new InputError("bounds", "is missing; this controller's bounds are parameters");
  const E = problem.disturbance?.E ?? identity(layout.states);
  const [reference, measured, bounds] = (["reference", "measured", "bounds"] as const).map((name) =>
    signalOf(name, options[name], layout[name].size),
  );
  const disturbance = signalOf("disturbance", options.disturbance, E[0].length);
  const before = options.previous
    ? signalOf("previous", options.previous, layout.u.size)(0)
    : inputBoundsOf(problem).fallback;

  const watch = Watch.over(options);
  const { plantAt, modes } = openLoopOf({ problem, observer });
  const [states, inputs]: Vector[][] = [[from], []];
  let z = filled(modes[0].next.length);
  const place = (start: number, values: Vector): unknown => z.splice(start, values.length, ...values);
  for (const start of [0, plantAt]) place(start, from);
  place(layout.u.start, layout.u.size > 0 ? before : []);
  place(layout.offset.start, offset);
  let memory: Vector = [];
  for (let step = 0; step < steps; step++) {
    for (const [{ start, size, samples }, signal] of [
      [layout.reference, reference],
      [layout.measured, measured],
      [layout.bounds, bounds],
    ] as const)
      for (let k = 0; k < samples; k++) place(start + k * size, signal(step + k));
    const parameter = [...z.slice(0, layout.length), ...(problem.timeVarying ? [step] : [])];
    const found = parameter.every(Number.isFinite) && lawAt([...parameter, ...memory]);
    if (!found) break;
    inputs.push(found.slice(0, layout.inputs));
    memory = found.slice(layout.inputs);
    z = apply(modeAt(modes, z).next, [...z, 1, ...inputs[step]]);
    states.push(addScaled(z.slice(plantAt, plantAt + layout.states), 1, apply(E, disturbance(step))));
    place(plantAt, states[step + 1]);
    watch.report({ stage: "steps", done: step + 1, total: steps });
  }

  const outputs = states.map((x) => apply(problem.model.C, x));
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
