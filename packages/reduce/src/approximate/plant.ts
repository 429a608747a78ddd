// A plant in the coordinates of its domain's box, with each input as a share of its size.
// A point is [t, 1], a move is [t, 1, w], and a row holds where its product with one is at most zero.

import { hasDrift, whyNoLoop } from "@polylaw/controller/internal";
import { rowsIn, setOfRows, type VertexSpace } from "@polylaw/geometry/internal";
import type { Gain } from "@polylaw/laws/internal";
import {
  add,
  addScaled,
  apply,
  combine,
  congruence,
  dot,
  type Frame,
  filled,
  fromFrame,
  type Inequalities,
  identity,
  largest,
  largestEntry,
  type Matrix,
  multiply,
  scaled,
  showPoint,
  subtract,
  times,
  transpose,
  unit,
  type Vector,
} from "@polylaw/numerics";
import {
  type CostTerm,
  hardConstraintsOf,
  inputBoundsOf,
  normalFormOf,
  type ResolvedMpc,
  type ResolvedProblem,
} from "@polylaw/problem/internal";
import { followsSteps } from "@polylaw/verify/internal";
import { sumOf } from "../vectors.js";

export interface NamedRow {
  readonly name: string;
  readonly row: Vector;
}

export interface PlantMode {
  readonly region: Matrix;
  /** From a move to the next point. */
  readonly next: Matrix;
}

export interface Plant {
  readonly frame: Frame;
  readonly units: Vector;
  /** The box around the admissible inputs. Its sides may be infinite. */
  readonly bounds: { readonly min: Vector; readonly max: Vector };
  readonly states: number;
  readonly inputs: number;
  /** The input moves this many of the first coordinates. Any others, such as a reference, keep the loop from the origin. */
  readonly moved: number;
  /** So does a constant term of the plant. */
  readonly drifts: boolean;
  readonly modes: readonly PlantMode[];
  /** The hard constraints on a move, and on the next point. */
  readonly moveConstraints: readonly NamedRow[];
  readonly nextConstraints: readonly NamedRow[];
  /** The corners of what is added to the next state; none, if nothing is. */
  readonly disturbance: Matrix;
  readonly norm: ResolvedMpc["cost"]["norm"];
  /** Each signal is over a move, and in the user's units. */
  readonly stageCost: readonly CostTerm[];
  /** The operating point's parameter, which the frame is measured from. Only messages need it. */
  readonly rest?: Vector;
}

export const isDriven = ({ moved, states, drifts }: Plant): boolean => drifts || moved < states;
export const originOf = ({ states }: Plant): number[] => [...filled(states), 1];

/** Why nothing could be proven of an approximation's loop. */
export const whyNoClaim = (problem: ResolvedProblem): string | undefined =>
  followsSteps({ problem }) ? undefined : whyNoLoop(problem);

export const whyNotLinear = (problem: ResolvedProblem): string | undefined =>
  whyNoClaim(problem) ??
  (normalFormOf(problem as ResolvedMpc).modes.length > 1 ? "it needs a plant with one mode" : undefined);

/** A point in the user's units, to five digits of the domain's size. */
export function showPlace(point: Vector, { frame, rest }: Plant): string {
  const rounded = frame.centre.map((_, j) => Number(point[j].toFixed(5)));
  const deviation = fromFrame(frame, rounded);
  return showPoint((rest ? addScaled(deviation, 1, rest) : deviation).map((x) => Number(x.toPrecision(5)) + 0));
}

/** A gain in the frame has a row over [t, 1] for each input. */
export function gainInUnits(gain: Matrix, { frame, units }: Plant): Gain {
  const rows = gain.map((row, i) => scaled(row, units[i]));
  const { A, b } = setOfRows(rows, frame);
  return { F: A, g: scaled(b, -1) };
}

export const gainInFrame = ({ F, g }: Gain, { frame: { centre, halfWidth }, units }: Plant): Matrix =>
  F.map((row, i) => scaled([...row.map((entry, j) => entry * halfWidth[j]), dot(row, centre) + g[i]], 1 / units[i]));

/** Every evaluator clips its input to the bounds. */
export const inputAt = (gain: Matrix, point: Vector, { bounds: { min, max } }: Plant): number[] =>
  gain.map((row, i) => Math.min(Math.max(dot(row, point), min[i]), max[i]));

export const nextPoint = ({ next }: PlantMode, point: Vector, input: Vector): number[] =>
  apply(next, [...point, ...input]);

export function stageCostAt({ norm, stageCost }: Plant, point: Vector, input: Vector): number {
  const move = [...point, ...input];
  return sumOf(stageCost, ({ signal, weight }) => {
    const values = apply(signal, move);
    const weighed = apply(weight, values);
    return norm === 2 ? dot(values, weighed) : norm === 1 ? sumOf(weighed, Math.abs) : largest(weighed);
  });
}

/** The stage cost as a quadratic form of a move. Under another norm, it is the sum of the weighted signals' squares. */
export const stageFormOf = ({ norm, stageCost }: Plant): Matrix =>
  stageCost
    .map(({ signal, weight }) => congruence(norm === 2 ? weight : multiply(transpose(weight), weight), signal))
    .reduce(add);

/** The problem must be in deviations. */
export function plantOf(problem: ResolvedMpc, frame: Frame, units: Vector, rest?: Vector): Plant {
  const { signals, modes, stageCost, disturbance } = normalFormOf(problem);
  const { length: states, inputs } = signals.layout;
  const { centre, halfWidth } = frame;
  const axes = identity(states + 1 + inputs);
  const one = axes[states];
  const parameter = halfWidth.map((half, j) => addScaled(scaled(axes[j], half), centre[j], one));
  const input = units.map((size, i) => scaled(axes[states + 1 + i], size));
  const hidden = filled(signals.size - states - 1).map(() => filled(axes.length));
  const inUnits = (signal: Matrix): Matrix => multiply(signal, [...parameter, ...hidden, one, ...input]);
  const padded = (row: Vector): Vector => [...row, ...filled(states - row.length)];
  const { min, max } = inputBoundsOf(problem);
  const hard = hardConstraintsOf(problem);
  const named = (isOnNext: boolean, rowsOf: (set: Inequalities) => Matrix): NamedRow[] =>
    hard.flatMap((own) =>
      (own.isOnNext === isOnNext ? rowsOf(own) : []).map((row) => ({ name: `constraints.${own.name}`, row })),
    );
  const pushes = disturbance().map((w) => padded(w).map((e, j) => e / halfWidth[j]));
  return {
    frame,
    units,
    bounds: { min: min.map((low, i) => low / units[i]), max: max.map((high, i) => high / units[i]) },
    states,
    inputs,
    moved: signals.moved.length,
    drifts: hasDrift(problem),
    modes: modes.map((mode) => ({
      region: rowsIn({ A: mode.region.A.map(padded), b: mode.region.b }, frame),
      next: [
        ...inUnits(mode.next.slice(0, states)).map((row, j) =>
          scaled(addScaled(row, -centre[j], one), 1 / halfWidth[j]),
        ),
        one,
      ],
    })),
    moveConstraints: named(false, ({ A, b }) =>
      A.map((row, i) => addScaled(combine(row, [...parameter, ...input]), -b[i], one)).map(unit),
    ),
    nextConstraints: named(true, (set) => rowsIn(set, frame)),
    disturbance: largestEntry(pushes) > 0 ? pushes : [],
    norm: problem.cost.norm,
    stageCost: stageCost.map(({ signal, weight }) => ({ signal: inUnits(signal), weight })),
    rest,
  };
}

/** A step must move the state by about this share of the domain, or sets take too many steps to find. */
const LEAST_MOTION = 0.03;

/**
 * The plant with each step made longer by a factor, if it is slow. The true next point lies between a point and its
 * stretched one, so what a convex set or function gains in a stretched step, it gains that share of in a true one.
 */
export function stretched(plant: Plant): { plant: Plant; factor: number } {
  const [{ region, next }] = plant.modes;
  const still = identity(next[0].length).slice(0, next.length);
  const step = subtract(next, still);
  const factor = plant.modes.length > 1 ? 1 : Math.max(1, LEAST_MOTION / (largestEntry(step) || 1));
  const modes = [{ region, next: add(still, times(step, factor)) }];
  return { plant: factor > 1 ? { ...plant, modes, disturbance: times(plant.disturbance, factor) } : plant, factor };
}

/** A plant, and the space in which polytopes of its states are worked on. */
export type Setting = { readonly plant: Plant; readonly space: VertexSpace };
