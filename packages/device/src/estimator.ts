// The linear part of a step, as affine functions of what is stored: the observer, and the prediction over a delay.
import {
  identity,
  type Matrix,
  multiply,
  NumericalError,
  range,
  solveLinear,
  subtract,
  type Vector,
} from "@polylaw/numerics";
import { earlierInputsOf, normalFormOf, type ResolvedMpc } from "@polylaw/problem/internal";
import { type Affine, constant, deviations, difference, shifted, summed, termOf, through, weighted } from "./affine.js";
import { entriesOf, type Memory } from "./memory.js";
import type { Sensing } from "./sensing.js";

export interface ObserverMaps {
  /** The estimate, a sample after the last step. */
  readonly advanced: readonly Affine[];
  readonly innovation: readonly Affine[];
  /** Present if the law sees this sample's reading. */
  readonly corrected?: readonly Affine[];
  /** Where the estimate settles if the readings and the inputs stay as they are. */
  readonly steady: readonly Affine[];
  /** The map of the estimate's error from one sample to the next. */
  readonly errorMap: Matrix;
}

export interface Estimator {
  readonly observer?: ObserverMaps;
  /** The law's parameter, without the step of a time-varying law. */
  readonly parameter: readonly Affine[];
}

export function estimatorOf(problem: ResolvedMpc, { sensors, observer }: Sensing, memory: Memory): Estimator {
  const { layout, origin, delays, modes } = normalFormOf(problem);
  const [mode] = modes;
  /** Each input's deviation, its own number of steps ago. */
  const inputsAged = (ages: Vector): Affine[] =>
    ages.map((age, i) => termOf(memory.inputs.at(age - 1)[i], 0 - origin.u[i]));
  /** What the inputs and the measured disturbance add to the state in a step, counted from this one. */
  const drive = (step: number, measuredAge: number): Affine[] => {
    const ages = delays.whole.map((samples) => samples - step);
    const earlier = ages.map((age, i) => age + Math.ceil(delays.fraction[i]));
    const ofInputs = summed(
      through(subtract(mode.B, mode.late), inputsAged(ages)),
      through(mode.late, inputsAged(earlier)),
    );
    return shifted(summed(ofInputs, through(mode.measured, deviations(memory.measured.at(measuredAge)))), mode.f);
  };
  const estimate = deviations(observer ? memory.estimate : memory.readings, origin.x);
  const offset = estimate.slice(layout.states);

  let power: Matrix = identity(layout.states);
  const pushes: Affine[][] = [];
  for (let step = delays.lead - 1; step >= 0; step--) {
    const own = summed(drive(step, Math.max(0, memory.measuredLead - step)), through(mode.offset, offset));
    pushes.push(through(power, own));
    power = multiply(power, mode.A);
  }
  const predicted = shifted(summed(through(power, estimate), ...pushes), origin.x);
  const given = (part: "reference" | "measured" | "bounds"): Affine[] =>
    entriesOf(layout[part]).map((j) => termOf(memory.signalFor(j)));
  const parameter = [
    ...predicted,
    ...deviations(memory.previous.slice(0, layout.u.size)),
    ...earlierInputsOf(delays).map(({ input, age }) => termOf(memory.inputs.at(age - 1)[input])),
    ...given("reference"),
    ...given("measured"),
    ...offset,
    ...given("bounds"),
  ];
  if (!observer) return { parameter };

  const { A, C, L, M } = observer;
  // A reading is taken before this step's input is applied.
  const fedThrough = inputsAged(delays.lags.map((lag) => Math.max(1, lag + delays.lead)));
  const readings = sensors.map(({ rest, feedthrough }, k) =>
    weighted([1, -1], [termOf(memory.readings[k], 0 - rest), weighted(feedthrough, fedThrough)]),
  );
  const driven = [...drive(-1, memory.measuredLead), ...range(layout.offset.size).map(() => constant(0))];
  const innovation = deviations(memory.innovation);
  const errorMap = subtract(A, multiply(L, C));
  const settling = solveLinear(subtract(identity(A.length), errorMap), identity(A.length));
  if (!settling.flat().every(Number.isFinite)) throw new NumericalError("the observer has a pole at 1");
  return {
    parameter,
    observer: {
      advanced: shifted(summed(through(A, estimate), driven, ...(M ? [] : [through(L, innovation)])), origin.x),
      innovation: difference(readings, through(C, estimate)),
      ...(M && { corrected: summed(deviations(memory.estimate), through(M, innovation)) }),
      steady: shifted(through(settling, summed(driven, through(L, readings))), origin.x),
      errorMap,
    },
  };
}
