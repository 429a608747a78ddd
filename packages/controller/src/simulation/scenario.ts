// Where a run starts and the signals that drive it, checked and with their defaults; and what is said of it afterwards.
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
  type Vector,
} from "@polylaw/numerics";
import {
  constantsOf,
  earlierInputsOf,
  inputBoundsOf,
  type NormalForm,
  normalFormOf,
  type ResolvedMpc,
  type ResolvedProblem,
  type Span,
} from "@polylaw/problem/internal";
import { type Run, runCost, type Violation, violationsOf } from "./assess.js";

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

export function signalOf(field: string, given: Signal | undefined, rest: Vector): (step: number) => Vector {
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

type OverTime = (step: number) => Vector;

export class Scenario {
  readonly from: Vector;
  readonly steps: number;
  /** The observer's first estimate of the offset. */
  readonly offset: Vector;
  /** The previous input at the first step. */
  readonly before: Vector;
  readonly reference: OverTime;
  readonly measured: OverTime;
  readonly bounds: OverTime;
  /** What the disturbance adds to the next state. */
  readonly push: OverTime;
  private readonly form: NormalForm;
  private readonly delayed: Vector | undefined;

  constructor(
    private readonly problem: ResolvedMpc,
    given: SimulateOptions,
  ) {
    this.form = normalFormOf(problem);
    const { layout, origin } = this.form;
    const options = withParts(given, this.form);
    const most = mostStepsOf(problem);
    const { from, steps = problem.timeVarying ? most : DEFAULT_STEPS, offset = filled(layout.offset.size) } = options;
    checkSteps(steps, most);
    [this.from, this.steps, this.offset, this.delayed] = [from, steps, offset, options.delayed];
    const constants = constantsOf(problem.domain);
    const entriesOf = ({ start, size }: Span): number[] => range(size).map((j) => start + j);
    if (!options.bounds && entriesOf(layout.bounds).some((j) => constants[j] === undefined))
      throw new InputError("bounds", "is missing; this controller's bounds are parameters");
    [this.reference, this.measured, this.bounds] = (["reference", "measured", "bounds"] as const).map((name) =>
      signalOf(
        name,
        options[name],
        entriesOf(layout[name]).map((j) => constants[j] ?? origin.parameter[j]),
      ),
    );
    const E = problem.disturbance?.E ?? identity(layout.states);
    const disturbance = signalOf("disturbance", options.disturbance, filled(E[0].length));
    this.push = (step) => apply(E, disturbance(step));
    this.before = options.previous
      ? signalOf("previous", options.previous, filled(problem.model.delay ? layout.inputs : layout.u.size))(0)
      : inputBoundsOf(problem).fallback;
  }

  /** An input as it was some samples before the first step. */
  inputBefore(age: number, input: number): number {
    const place = earlierInputsOf(this.form.delays).findIndex((own) => own.input === input && own.age === age);
    return this.delayed?.[place] ?? this.before[input];
  }

  /** A signal as it is known at a step. Past its preview, it is taken to hold. */
  knownAt(step: number, name: "reference" | "measured"): OverTime {
    const { preview = 1 } = this.problem[name === "reference" ? "tracking" : name] ?? {};
    return (k) => this[name](Math.min(k, step + preview - 1));
  }

  /** The references and then the measured disturbances, as the law's parameter has them at a step. */
  previewsAt(step: number): number[] {
    const { layout, delays } = this.form;
    return (["reference", "measured"] as const).flatMap((name) =>
      range(layout[name].samples).flatMap((k) => this.knownAt(step, name)(step + delays.lead + k)),
    );
  }

  runOf({ states, outputs, inputs }: Pick<Simulation, "states" | "outputs" | "inputs">): Run {
    return {
      x: states,
      y: outputs,
      u: inputs,
      du: inputs.map((u, k) => addScaled(u, -1, inputs[k - 1] ?? this.before)),
      reference: inputs.map((_, k) => this.reference(k)),
      bounds: inputs.map((_, k) => this.bounds(k)),
    };
  }

  assessed(signals: Pick<Simulation, "states" | "outputs" | "inputs">): Simulation {
    const run = this.runOf(signals);
    return {
      ...signals,
      leftDomain: signals.inputs.length < this.steps,
      cost: runCost(this.problem, run),
      violations: violationsOf(this.problem, run),
    };
  }
}
