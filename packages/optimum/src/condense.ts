// Writes MPC, under one sequence of modes and levels, as a parametric program whose output is the first input.

import {
  add,
  bestGain,
  congruence,
  costBefore,
  filled,
  InputError,
  identity,
  type LqProblem,
  largest,
  largestEntry,
  type Matrix,
  multiply,
  scaled,
  transpose,
  type Vector,
  zeros,
} from "@polylaw/numerics";
import type { Branching, Mplp, Mpqp, ParametricProgram } from "@polylaw/parametric/internal";
import { type CostTerm, canOverlap, type PlannedHorizon } from "@polylaw/problem/internal";
import { type Move, modeOf, movesOf, optionsOf } from "./choices.js";
import { withConstants } from "./constants.js";
import { endingIn, type Ingredients } from "./ingredients.js";
import { type Prediction, predict, substituted, toParametric } from "./prediction.js";
import { quadraticForm } from "./regulator.js";

/** In an idle step, only the input has a cost. */
const termsAt = ({ stageCost }: Ingredients, { prediction, idle = 0 }: PlannedHorizon, step: number): CostTerm[] =>
  stageCost.filter(({ isOfInput }) => isOfInput || step < prediction - idle);

/** The best gain for a move's free inputs, beside the others' own. */
function bestMove(plant: LqProblem, { gain, free }: Move, P: Matrix): { K: Matrix; weight: Matrix } {
  if (free.length === gain.length) return bestGain(plant, P);
  const { A, B, Q, R, S = zeros(A.length, gain.length) } = plant;
  const ofFree = (rows: Matrix): Matrix => rows.map((row) => free.map((input) => row[input]));
  const { K, weight } = bestGain(
    {
      A: add(A, multiply(B, gain)),
      B: ofFree(B),
      Q,
      R: ofFree(free.map((input) => R[input])),
      S: ofFree(add(S, multiply(transpose(gain), R))),
    },
    P,
  );
  return { K: gain.map((row, input) => K[free.indexOf(input)] ?? row), weight };
}

/** The unconstrained optimum: each free move's gain, the weights of the departures from them, and its cost s'Ps. */
export function sweepBackward(
  ingredients: Ingredients,
  horizon: PlannedHorizon,
  sequence: readonly number[],
): { gains: Matrix[]; weights: Matrix[]; P: Matrix } {
  const { signals, modes, terminalCost } = ingredients;
  const ofInput = (rows: Matrix): Matrix => rows.map((row) => row.slice(signals.size));
  const plantsAt = (step: number): LqProblem[] => {
    const form = termsAt(ingredients, horizon, step)
      .map(quadraticForm)
      .reduce(add, zeros(signals.u[0].length, signals.u[0].length));
    const [top, bottom] = [form.slice(0, signals.size), form.slice(signals.size)];
    const weights = { Q: signals.ofState(top), S: ofInput(top), R: ofInput(bottom) };
    return modes.map(({ next }) => ({ A: signals.ofState(next), B: ofInput(next), ...weights }));
  };
  const end = horizon.prediction - (horizon.idle ?? 0);
  const [plants, idlePlants] = [plantsAt(0), horizon.idle ? plantsAt(end) : []];
  const moves = movesOf(ingredients, horizon, sequence);
  const [gains, weights]: Matrix[][] = [[], []];
  let P: Matrix = zeros(signals.size, signals.size);
  for (let step = horizon.prediction - 1; step >= 0; step--) {
    if (step === end - 1) P = add(P, quadraticForm(terminalCost));
    const plant = (step < end ? plants : idlePlants)[modeOf(ingredients, sequence[step])];
    const best = moves[step].free.length > 0 ? bestMove(plant, moves[step], P) : null;
    if (best) weights.unshift(best.weight);
    gains[step] = best?.K ?? moves[step].gain;
    P = costBefore(plant, gains[step], P);
    if (!Number.isFinite(largestEntry(P))) throw new InputError("horizon", "is so long that the cost overflows");
  }
  return { gains, weights, P };
}

function twiceBlockDiagonal(blocks: readonly Matrix[], size: number): Matrix {
  const rows: Vector[] = [];
  for (const block of blocks) {
    const before = rows.length;
    rows.push(...block.map((row) => [...filled(before), ...scaled(row, 2), ...filled(size - before - row.length)]));
  }
  return rows;
}

export function toOutput(signal: Matrix, variables: number): Mpqp["output"] {
  return { C: signal.map((row) => row.slice(0, variables)), E: signal.map((row) => row.slice(variables)) };
}

function constraintsOf(
  { problem, signals, origin }: Ingredients,
  { variables, rows, equalities, stages }: Prediction,
): Omit<Mplp, "c"> {
  return {
    parameters: signals.layout.length,
    inequalities: toParametric(rows, variables),
    equalities: toParametric(equalities, variables),
    domain: problem.domain,
    output: toOutput(
      (stages[0]?.slice(signals.size) ?? []).map((row, i) => row.with(-1, row[row.length - 1] + origin.u[i])),
      variables,
    ),
  };
}

/**
 * The moves depart from the unconstrained optimum. That makes the Hessian block diagonal, and keeps the predictions of
 * an unstable plant from growing.
 */
export function quadraticProgram(
  ingredients: Ingredients,
  horizon: PlannedHorizon,
  sequence: readonly number[],
): [Mpqp, Prediction] {
  if (ingredients.guarantee) {
    const { prediction, Y } = ingredients.guarantee;
    const [H, F] = [identity(prediction.variables), zeros(prediction.variables, Y.length)];
    return [{ ...constraintsOf(ingredients, prediction), H, F, Y }, prediction];
  }
  const { gains, weights, P } = sweepBackward(ingredients, horizon, sequence);
  const prediction = predict(ingredients, horizon, sequence, gains);
  const { variables, slackWeights } = prediction;
  const [first] = prediction.stages;
  const start = first.slice(0, P.length).map((row) => row.slice(variables));
  const program = {
    ...constraintsOf(ingredients, prediction),
    H: twiceBlockDiagonal([...weights, ...slackWeights.map((weight) => [[weight]])], variables),
    F: zeros(variables, start[0].length),
    Y: congruence(P, start),
  };
  return [withConstants(program), prediction];
}

/** Each norm gets variables that bound it from above: one for each entry of a 1-norm, and one for an infinity norm. */
function linearProgram(
  ingredients: Ingredients,
  horizon: PlannedHorizon,
  sequence: readonly number[],
): [Mplp, Prediction] {
  const { problem, terminalCost } = ingredients;
  const prediction = predict(ingredients, horizon, sequence);
  const { variables, slackWeights, stages, finalState } = prediction;
  const entriesOf = ({ signal, weight }: CostTerm, stage: Matrix): Matrix =>
    substituted(multiply(weight, signal), stage).filter((row) => largest(row) > 0);
  const norms = [
    ...stages.flatMap((stage, step) => termsAt(ingredients, horizon, step).map((term) => entriesOf(term, stage))),
    entriesOf(terminalCost, finalState),
  ];
  const bounded = problem.cost.norm === 1 ? norms.flat().map((row) => [row]) : norms.filter(({ length }) => length > 0);

  const widen = (row: Vector): number[] => row.toSpliced(variables, 0, ...filled(bounded.length));
  const slacks = identity(finalState[0].length).slice(variables - slackWeights.length, variables);
  const rows = [
    ...[...prediction.rows, ...slacks.map((slack) => scaled(slack, -1))].map(widen),
    ...bounded.flatMap((entries, k) =>
      entries.flatMap((row) => [row, scaled(row, -1)].map((side) => widen(side).with(variables + k, -1))),
    ),
  ];
  const widened = {
    ...prediction,
    variables: variables + bounded.length,
    rows,
    equalities: prediction.equalities.map(widen),
    stages: [stages[0].map(widen)],
  };
  const program = {
    ...constraintsOf(ingredients, widened),
    c: [...filled(variables - slackWeights.length), ...slackWeights, ...filled(bounded.length, 1)],
  };
  return [program, prediction];
}

/** A sequence that stops short of the horizon gives only the constraints so far. The prediction's variables come first. */
export function condensed(
  ingredients: Ingredients,
  horizon: PlannedHorizon,
  sequence: readonly number[],
): [ParametricProgram, Prediction] {
  if (ingredients.guarantee) return quadraticProgram(ingredients, horizon, sequence);
  if (sequence.length > horizon.prediction)
    return condensed(endingIn(ingredients, sequence[horizon.prediction]), horizon, sequence.slice(0, -1));
  if (sequence.length < horizon.prediction) {
    const prediction = predict(ingredients, horizon, sequence);
    return [withConstants({ ...constraintsOf(ingredients, prediction), c: filled(prediction.variables) }), prediction];
  }
  if (ingredients.problem.cost.norm === 2) return quadraticProgram(ingredients, horizon, sequence);
  const [program, prediction] = linearProgram(ingredients, horizon, sequence);
  return [withConstants(program), prediction];
}

export const condense = (
  ingredients: Ingredients,
  horizon: PlannedHorizon,
  sequence: readonly number[],
): ParametricProgram => condensed(ingredients, horizon, sequence)[0];

/** A choice for each step; and one more, of the last mode, if the terminal weight depends on that. */
export function treeOf(
  ingredients: Ingredients,
  horizon: PlannedHorizon,
): Branching & { readonly options: readonly number[] } {
  const { problem, modes, terminalWeights } = ingredients;
  const options = [...optionsOf(ingredients, horizon), ...(terminalWeights ? [modes.length] : [])];
  return {
    depth: options.length,
    options,
    sharesCurvature: !canOverlap(problem),
    program: (sequence) => condense(ingredients, horizon, sequence),
  };
}
