// How far each state and output moves for a unit of each signal that drives the plant: the peak of its frequency response.
// Unlike a step response, that is finite for an unstable mode, where it is about the reach from which the mode can be held.
import {
  add,
  beside,
  type Complex,
  deltaOf,
  eigenvalues,
  identity,
  type Matrix,
  multiply,
  range,
  solveLinear,
  subtract,
  times,
  zeros,
} from "@polylaw/numerics";
import type { NormalForm, ResolvedMpc } from "@polylaw/problem/internal";

/** The response is taken this share of its frequency outside the unit circle, so that an undamped mode has a peak. */
const DAMPING = 0.005;
/** The lowest frequency, as a share of the loop's own. */
const SLOWEST = 2 ** -17;
/** A response that grows by this much over the last two octaves is an integrator's. */
const GROWTH = 2;
/** One that grows by less than this is a single integrator's, whose steady rate can be this many times its first. */
const SINGLE = { growth: 8, mostRate: 10 };

export interface Gain {
  readonly peak: number;
  /** An integrator has no peak. Its `peak` is then how far it moves in the loop's own time. */
  readonly integrates: boolean;
}

/** Rows are the states and then the outputs. Columns are the inputs, measured disturbances and offsets, and then pushes of one. */
export type Gains = readonly (readonly Gain[])[];

const angleOf = ({ real, imaginary }: Complex): number => Math.abs(Math.atan2(imaginary, 1 + real));

/** The moduli of C (z - A)^-1 B + D, where A = I + increment. */
function responseAt(frequency: number, increment: Matrix, B: Matrix, C: Matrix, D: Matrix): Matrix {
  const [states, radius] = [increment.length, 1 + DAMPING * frequency];
  const real = DAMPING * frequency - 2 * radius * Math.sin(frequency / 2) ** 2;
  const shifted = subtract(times(identity(states), real), increment);
  const turn = times(identity(states), radius * Math.sin(frequency));
  const parts = solveLinear(
    [...beside(shifted, times(turn, -1)), ...beside(turn, shifted)],
    [...B, ...zeros(states, B[0].length)],
  );
  const [inPhase, across] = [add(multiply(C, parts.slice(0, states)), D), multiply(C, parts.slice(states))];
  return inPhase.map((row, i) => row.map((entry, k) => Math.hypot(entry, across[i][k])));
}

/** `time` is the loop's own, in samples. */
export function gainsOf({ model }: ResolvedMpc, form: NormalForm, time: number): Gains {
  const { layout, signals, modes } = form;
  const { states, inputs, outputs, measured, offset } = layout;
  const pushes = form.disturbance();
  const C = [...identity(states), ...model.C];
  const direct = signals.y.map((row, i) => [
    ...(model.D ?? zeros(outputs, inputs))[i],
    ...row.slice(measured.start, measured.start + measured.size),
    ...row.slice(offset.start, offset.start + offset.size),
    ...zeros(1, states)[0],
  ]);
  const D = [...zeros(states, direct[0].length), ...direct];
  const octaves = range(Math.ceil(Math.log2((Math.PI * time) / SLOWEST))).map((k) => Math.PI / 2 ** k);
  const curves = modes.map((mode) => {
    const { increment } = deltaOf(mode);
    const pushed = identity(states).map((axis, j) =>
      axis.with(j, Math.abs(mode.f[j]) + pushes.reduce((most, w) => Math.max(most, Math.abs(w[j])), 0)),
    );
    const B = [mode.B, mode.measured, mode.offset, pushed].reduce(beside);
    const resonances = eigenvalues(increment)
      .filter(({ imaginary }) => imaginary > 0)
      .map(angleOf)
      .filter((angle) => angle * time > SLOWEST);
    return [1 / time, ...resonances, ...octaves].map((frequency) => ({
      frequency,
      response: responseAt(frequency, increment, B, C, D),
    }));
  });
  return D.map((row, i) =>
    row.map((_, k) => {
      const own = curves.map((curve) => {
        const values = curve.map(({ response }) => response[i][k]);
        const [lowest, fast] = [values[values.length - 1], values.filter((_, f) => curve[f].frequency >= 1 / time)];
        const integrates = lowest > GROWTH * values[values.length - 3] && lowest > Math.max(...fast);
        if (!integrates) return { integrates, peak: Math.max(...values) };
        const isSingle = lowest < SINGLE.growth * values[values.length - 3];
        const steady = isSingle ? lowest * octaves[octaves.length - 1] * time : 0;
        return { integrates, peak: Math.max(...fast, Math.min(steady, SINGLE.mostRate * Math.max(...fast))) };
      });
      return { peak: Math.max(...own.map(({ peak }) => peak)), integrates: own.some(({ integrates }) => integrates) };
    }),
  );
}
