// What the device reads of its plant, and the observer that makes a state of that.
import type { AnyController, Observer } from "@polylaw/controller";
import {
  apply,
  diagonal,
  dot,
  filled,
  identity,
  type Matrix,
  multiply,
  range,
  transpose,
  type Vector,
  zeros,
} from "@polylaw/numerics";
import { observerOf } from "@polylaw/optimum/internal";
import { inputBoundsOf, type Label, labelsOf, normalFormOf, type ResolvedMpc } from "@polylaw/problem/internal";

/** A sensor reads `row` times the state, or else an output. At the operating point it gives `rest`. */
export interface Sensor extends Label {
  readonly row: Vector;
  /** The output that it is, if any. */
  readonly output?: number;
  /** What the inputs add to it at once. */
  readonly feedthrough: Vector;
  readonly rest: number;
}

export interface Sensing {
  readonly sensors: readonly Sensor[];
  /** Absent if the sensors read the state. */
  readonly observer?: Observer;
}

/** The noise on a transfer function's outputs, as a share of what the noise at its inputs moves them by. */
const OUTPUT_NOISE = 0.1;

/** A Kalman filter for noise at the inputs, which does not depend on how the hidden states were chosen. */
function outputObserverOf(problem: ResolvedMpc): Observer | undefined {
  const [mode] = normalFormOf(problem).modes;
  const { min, max } = inputBoundsOf(problem);
  const { C } = problem.model;
  const noise = multiply(mode.B, diagonal(min.map((low, i) => (Number.isFinite(max[i] - low) && max[i] - low) || 1)));
  const variances = filled(C.length);
  let pushed: Matrix = noise;
  for (const _ of mode.A) {
    for (const [i, row] of multiply(C, pushed).entries()) variances[i] += OUTPUT_NOISE ** 2 * dot(row, row);
    pushed = multiply(mode.A, pushed);
  }
  const sensors = { C, Q: multiply(noise, transpose(noise)), R: diagonal(variances.map((own) => own || 1)) };
  return observerOf({ ...problem, sensors }, mode);
}

export function sensingOf(problem: ResolvedMpc, { observer }: Pick<AnyController, "observer">): Sensing {
  const { model, sensors, offsetFree } = problem;
  const { layout, origin } = normalFormOf(problem);
  const { C, D = zeros(layout.outputs, layout.inputs) } = model;
  const labels = labelsOf(problem);
  const ofOutput = (i: number): Sensor => ({
    ...labels.y[i],
    row: C[i],
    output: i,
    feedthrough: D[i],
    rest: origin.y[i],
  });
  const ofStates = (rows: Matrix, names: readonly Label[]): Sensor[] =>
    apply(rows, origin.x).map((rest, k) => ({ ...names[k], row: rows[k], feedthrough: filled(layout.inputs), rest }));
  if (sensors) {
    // Only there can an output's level differ from C x, and still be what a sensor means.
    const hasOwnLevels = model.states || model.hiddenStates || !origin.x.some(Boolean);
    const read = ofStates(sensors.C, labels.sensors).map((sensor, k) => {
      const i = C.findIndex((row, own) => `${row}` === `${sensor.row}` && !D[own].some(Boolean));
      const isOutput = i >= 0 && (hasOwnLevels || sensor.rest === origin.y[i]);
      return isOutput ? { ...ofOutput(i), ...labels.sensors[k] } : sensor;
    });
    return { sensors: read, observer };
  }
  if (offsetFree || model.hiddenStates)
    return {
      sensors: range(layout.outputs).map(ofOutput),
      observer: offsetFree ? observer : outputObserverOf(problem),
    };
  return { sensors: ofStates(identity(layout.states), labels.x) };
}

/** What the sensors give of a plant's state and outputs, which are deviations from that plant's own operating point. */
export const readingsOf = ({ sensors }: Sensing, point: Record<"x" | "y", Vector>, x: Vector, y: Vector): number[] =>
  sensors.map(({ row, output }) =>
    output === undefined ? dot(row, point.x) + dot(row, x) : point.y[output] + y[output],
  );
