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
  scaled,
  type Vector,
  zeros,
} from "@polylaw/numerics";
import type { ParametricRows } from "@polylaw/parametric";
import type { PlannedHorizon } from "@polylaw/problem/internal";
import { modeOf, movesOf } from "./choices.js";
import type { Ingredients } from "./ingredients.js";

export interface Prediction {
  readonly variables: number;
  /** The weight of each slack, which are the last variables. */
  readonly slackWeights: Vector;
  /** [s; u] at each step. */
  readonly stages: readonly Matrix[];
  /** Where the terminal cost and set apply. */
  readonly finalState: Matrix;
  /** For the steps within a delay, whether any move reaches each row on the state or the output. */
  readonly reached: readonly (readonly boolean[])[];
  /** Signals that must not be positive, and that must be zero. */
  readonly rows: Matrix;
  readonly equalities: Matrix;
  /** For each of `rows` that is a hard constraint on the state or the output, that constraint over s. */
  readonly hardStateRows: ReadonlyMap<number, Vector>;
}

/** A signal over [s; u] or s, in terms of the variables and the parameter. */
export const substituted = (signal: Matrix, stage: Matrix): Matrix =>
  signal.map((row) => combineCleanly(row, stage, filled(stage[0].length)));

export function toParametric(rows: Matrix, variables: number): ParametricRows {
  return { G: rows.map((row) => row.slice(0, variables)), S: rows.map((row) => scaled(row.slice(variables), -1)) };
}

/**
 * `sequence` has a choice for each step; if it stops short, so does the prediction. `gains` has each step's K,
 * whose rows for the free inputs are zero by default.
 */
export function predict(
  ingredients: Ingredients,
  horizon: PlannedHorizon,
  sequence: readonly number[],
  gains: readonly Matrix[] = [],
): Prediction {
  const { constraints, signals, modes, limits, tightening, origin, delays } = ingredients;
  const { length } = signals.layout;
  const steps = movesOf(ingredients, horizon, sequence);
  const moves = steps.reduce((sum, { free }) => sum + free.length, 0);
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
  // A level is no variable, so the prediction with all inputs free shows which rows it reaches.
  const isRelaxed = ingredients.levelChoices[0].every((level) => level === null);
  const reached: boolean[][] = [];
  const relaxed =
    isRelaxed || !delays.lags.some(Boolean)
      ? undefined
      : predict(
          { ...ingredients, levelChoices: [signals.u.map(() => null)] },
          horizon,
          sequence.slice(0, Math.max(...delays.lags)).map((choice) => modeOf(ingredients, choice)),
        );
  const isReached = (step: number, k: number, excess: Vector): boolean => {
    reached[step] ??= [];
    reached[step][k] = relaxed ? relaxed.reached[step][k] : largest(excess.slice(0, moves)) > 0;
    return reached[step][k];
  };
  const hardStateRows = new Map<number, Vector>();
  const nexts = modes.map(({ next }) => next);
  for (const [step, choice] of sequence.entries()) {
    const [mode, gain] = [modeOf(ingredients, choice), gains[step] ?? steps[step].gain];
    const departure = gain.map((_, input) => (steps[step].free.includes(input) ? axes[moved++] : filled(width)));
    const now = state;
    const stage = [...now, ...gain.map((row, input) => combineCleanly(row, now, departure[input]))];
    const region = signals.excess(modes[mode].region, signals.x);
    stages.push(stage);
    rows.push(...substituted([...region, ...limits.u, ...limits.du], stage));
    // Closing the loop first keeps the digits that an unstable plant would cancel.
    const next = nexts[mode];
    const closed = multiply(next, [...identity(signals.size), ...gain]);
    state = substituted(
      closed.map((row, i) => [...row, ...next[i].slice(signals.size)]),
      [...now, ...departure],
    );
    if (step < horizon.prediction - (horizon.idle ?? 0)) finalState = state;
    if (step >= horizon.constraints) continue;
    for (const [k, { row, slack, margins, isOnMove }] of stateRows.entries()) {
      const excess = combineCleanly(row, isOnMove ? stage : state, scaled(one, margins[step]));
      // No move can keep a row that is within the delay, so one that always holds takes its place.
      const isWithinDelay = step < (isOnMove ? Math.max(...delays.lags) : lateSteps) && !isReached(step, k, excess);
      if (slack < 0) hardStateRows.set(rows.length, row);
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
    reached,
    rows,
    hardStateRows,
    equalities: whole ? substituted(ingredients.terminalEqualities, finalState) : [],
  };
}
