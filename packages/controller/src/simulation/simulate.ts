import { addScaled, InputError, type Matrix, runJob, type Vector, Watch } from "@polylaw/numerics/internal";
import { earlierInputsOf, normalFormOf } from "@polylaw/problem/internal";
import { type AnyController, type Controller, isReduced } from "../controller.js";
import { evaluate } from "../evaluate.js";
import { prepareReduction } from "../reduced/prepared.js";
import { prepare } from "../regions/prepared.js";
import { Estimate } from "./estimate.js";
import { InputHistory, linearPlantOf, statedPlantOf } from "./plant.js";
import { Scenario, type SimulateOptions, type Simulation } from "./scenario.js";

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
  const { layout, origin, delays } = normalFormOf(problem);
  const scenario = new Scenario(problem, given);
  const { from, steps, offset, before, measured } = scenario;
  const watch = Watch.over(given);
  const earlier = earlierInputsOf(delays);
  const history = new InputHistory((age, input) => scenario.inputBefore(age, input) - origin.u[input]);
  const plant = given.isLinearised
    ? linearPlantOf(problem, history)
    : statedPlantOf(problem, history, watch, given.mostSubsteps);
  let x: Vector = addScaled(from, -1, origin.x);
  const estimate = new Estimate(problem, observer, history, [...x, ...offset]);
  const [states, outputs, inputs]: Vector[][] = [[from], [], []];
  const outputAt = (step: number): Vector => addScaled(origin.y, 1, plant.output(x, step));
  let memory: Vector = [];
  for (let step = 0; step < steps; step++) {
    estimate.correct(x);
    const ahead = estimate.ahead(step, scenario.knownAt(step, "measured"));
    const parameter = [
      ...(observer || delays.lead > 0 ? addScaled(origin.x, 1, ahead.x) : states[step]),
      ...(inputs[step - 1] ?? before).slice(0, layout.u.size),
      ...earlier.map(({ input, age }) => origin.u[input] + history.entry(step - age, input)),
      ...scenario.previewsAt(step),
      ...ahead.offset,
      ...scenario.bounds(step),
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
    x = addScaled(plant.next(x, step, measured(step)), 1, scenario.push(step));
    states.push(addScaled(origin.x, 1, x));
    watch.report({ stage: "steps", done: step + 1, total: steps });
  }
  outputs.push(outputAt(inputs.length));
  return scenario.assessed({ states, outputs, inputs });
}
