// The prediction over the horizon, and its limits. Its signals are deviations, as matrices over [z; parameter; 1].
// The variables z are the departures c of the free moves u = K s + c, and then the slacks.

import {
  combineCleanly,
  filled,
  InputError,
  identity,
  largest,
  largestEntry,
  type Matrix,
  multiply,
  range,
  scaled,
  type Vector,
  zeros,
} from "@polylaw/numerics";
import type { ParametricRows } from "@polylaw/parametric";
import type { PlannedHorizon } from "@polylaw/problem/internal";
import type { Ingredients } from "./ingredients.js";

export interface Prediction {
  readonly variables: number;
  /** The weight of each slack, which are the last variables. */
  readonly slackWeights: Vector;
  /** [s; u] at each step. */
  readonly stages: readonly Matrix[];
  /** Where the terminal cost and set apply. */
  readonly finalState: Matrix;
  /** Signals that must not be positive, and that must be zero. */
  readonly rows: Matrix;
  readonly equalities: Matrix;
}

/** For each step, null if its move is free, and otherwise its gain: that of a held input, or of the tail. */
export function fixedGains(
  { signals, tail }: Ingredients,
  { prediction, control, blocks }: PlannedHorizon,
): (Matrix | null)[] {
  const held = signals.ofState(signals.previous);
  const moves = (blocks ?? filled(control, 1)).flatMap((length) => range(length).map((k) => (k === 0 ? null : held)));
  return range(prediction).map((step) => (step < control ? moves[step] : tail));
}

/** A signal over [s; u] or s, in terms of the variables and the parameter. */
export const substituted = (signal: Matrix, stage: Matrix): Matrix =>
  signal.map((row) => combineCleanly(row, stage, filled(stage[0].length)));

export function toParametric(rows: Matrix, variables: number): ParametricRows {
  return { G: rows.map((row) => row.slice(0, variables)), S: rows.map((row) => scaled(row.slice(variables), -1)) };
}

/**
 * `sequence` has a mode for each step; if it stops short, so does the prediction. `gains` has each free move's K,
 * which is zero by default.
 */
export function predict(
  ingredients: Ingredients,
  horizon: PlannedHorizon,
  sequence: readonly number[],
  gains: readonly Matrix[] = [],
): Prediction {
  const { constraints, signals, modes, limits, tightening, origin, delays } = ingredients;
  const { inputs, length } = signals.layout;
  const fixed = fixedGains(ingredients, horizon);
  const moves = inputs * fixed.filter((gain) => !gain).length;
  const slackWeights: number[] = [];
  const stateRows = constraints
    .filter(({ isOnNext }) => isOnNext)
    .flatMap(({ name, slackWeight: weight }) => {
      const slack = weight === undefined ? -1 : moves + slackWeights.push(weight) - 1;
      return limits[name].map((row) => {
        const [isOnMove, margins] = [signals.feedsThrough(row), tightening(row, horizon.constraints)];
        return isOnMove
          ? { row, slack, isOnMove, margins: [0, ...margins] }
          : { row: row.slice(0, signals.size), slack, isOnMove, margins };
      });
    });
  // A program needs a variable, so one with no free move gets an idle slack.
  if (moves + slackWeights.length === 0) slackWeights.push(1);
  const variables = moves + slackWeights.length;
  const axes = identity(variables + length + 1);
  const [width, one] = [axes.length, axes[axes.length - 1]];

  const [rows, stages]: [Vector[], Matrix[]] = [[], []];
  const parameter = origin.parameter.map((rest, j) => axes[variables + j].with(-1, 0 - rest));
  const lateSteps = Math.max(...delays.whole) - delays.lead;
  let state: Matrix = [...parameter, ...zeros(signals.size - length - 1, width), one];
  let [moved, finalState] = [0, state];
  const nexts = modes.map(({ next }) => next);
  for (const [step, mode] of sequence.entries()) {
    const gain = fixed[step] ?? gains[step] ?? zeros(inputs, signals.size);
    const now = state;
    const stage = [...now, ...gain.map((row) => combineCleanly(row, now, fixed[step] ? filled(width) : axes[moved++]))];
    const region = signals.excess(modes[mode].region, signals.x);
    stages.push(stage);
    rows.push(...substituted([...region, ...limits.u, ...limits.du], stage));
    // Closing the loop first keeps the digits that an unstable plant would cancel.
    const next = nexts[mode];
    const departure = stage.slice(signals.size).map((_, i) => (fixed[step] ? filled(width) : axes[moved - inputs + i]));
    const closed = multiply(next, [...identity(signals.size), ...gain]);
    state = substituted(
      closed.map((row, i) => [...row, ...next[i].slice(signals.size)]),
      [...now, ...departure],
    );
    if (step < horizon.prediction - (horizon.idle ?? 0)) finalState = state;
    if (step >= horizon.constraints) continue;
    for (const { row, slack, margins, isOnMove } of stateRows) {
      const excess = combineCleanly(row, isOnMove ? stage : state, scaled(one, margins[step]));
      // No move can keep a row that is within the delay, so one that always holds takes its place.
      const isWithinDelay =
        step < (isOnMove ? Math.max(...delays.lags) : lateSteps) && largest(excess.slice(0, moves)) === 0;
      rows.push(isWithinDelay ? scaled(one, -1) : slack < 0 ? excess : excess.with(slack, -1));
    }
  }
  if (!Number.isFinite(largestEntry(state)))
    throw new InputError("horizon", "is so long that the predictions overflow");
  const whole = sequence.length === horizon.prediction;
  if (whole) rows.push(...substituted(ingredients.terminalRows, finalState));
  return {
    variables,
    slackWeights,
    stages,
    finalState,
    rows,
    equalities: whole ? substituted(ingredients.terminalEqualities, finalState) : [],
  };
}
