// The optimal prediction from one parameter, in absolute units. It counts from the state that is predicted over a delay.
import { addScaled, apply, type Matrix, scaled, TOLERANCE, times, type Vector, type Watch } from "@polylaw/numerics";
import { type ParametricProgram, solveTreeAt } from "@polylaw/parametric/internal";
import { clamp, inputBoundsOf, nearestLevel, type PlannedHorizon, plannedHorizonOf } from "@polylaw/problem/internal";
import { condensed, treeOf } from "./condense.js";
import type { Ingredients } from "./ingredients.js";
import { remaining } from "./time-varying.js";

export interface OptimalRun {
  /** Up to the end of the stated horizon. */
  readonly states: Matrix;
  /** Any idle steps' too. */
  readonly inputs: Matrix;
  /** The output at each of the states, given the input that is chosen there. */
  outputAt(step: number, input: Vector): Vector;
  readonly cost: number;
  /** The most that rounding may have changed the cost. */
  readonly noise: number;
  readonly slacks: Partial<Record<"x" | "y", number>>;
}

export interface Start {
  /** The law's whole parameter, and the typical size of each entry. */
  readonly parameter: Vector;
  readonly sizes: Vector;
  /** A first input that is not to be chosen. */
  readonly first?: Vector;
}

function withOutput(program: ParametricProgram, wanted: Vector): ParametricProgram {
  const { inequalities, output: { C, E } = { C: [], E: [] } } = program;
  const rest = E.map((row, i) => {
    const offset = wanted[i] - row[row.length - 1];
    const isRounding = Math.abs(offset) <= TOLERANCE.sameRow * Math.abs(wanted[i]);
    return scaled(row, -1).with(-1, isRounding ? 0 : offset);
  });
  const [G, S] = [C, rest].map((rows) => [...rows, ...times(rows, -1)]);
  return { ...program, inequalities: { G: [...inequalities.G, ...G], S: [...inequalities.S, ...S] } };
}

/** Undefined if no run keeps the constraints. */
export async function optimalRunOf(
  ingredients: Ingredients,
  start: Start,
  watch: Watch,
): Promise<OptimalRun | undefined> {
  const { problem, signals, layout, origin, constraints } = ingredients;
  const whole = plannedHorizonOf(problem);
  const horizon: PlannedHorizon = problem.timeVarying ? remaining(whole, start.parameter[layout.length]) : whole;
  const [parameter, sizes] = [start.parameter, start.sizes].map((own) => own.slice(0, layout.length));
  const { first } = start;
  const free = treeOf(ingredients, horizon);
  const program = (choices: readonly number[]): ParametricProgram => withOutput(free.program(choices), first ?? []);
  const tree = first ? { ...free, program } : free;
  // A law takes a parameter that is outside its domain only by rounding.
  const found =
    (await solveTreeAt(tree, { parameter, sizes, tolerance: TOLERANCE.cancelled }, watch)) ??
    (await solveTreeAt(tree, { parameter, sizes, tolerance: TOLERANCE.limit }, watch));
  if (!found) return undefined;

  const [, { variables, stages, finalState, slackWeights }] = condensed(ingredients, horizon, found.choices);
  const point = [...found.z.slice(0, variables), ...parameter, 1];
  const end = horizon.prediction - (horizon.idle ?? 0);
  const path = [...stages.slice(0, end), finalState].map((stage) => apply(stage.slice(0, signals.size), point));
  const limits = inputBoundsOf(problem);
  const snapped = (u: Vector): Vector =>
    clamp(limits, u).map((entry, i) => nearestLevel(limits.levels?.[i] ?? [entry], entry));
  const soft = constraints.filter(({ slackWeight }) => slackWeight !== undefined);
  return {
    states: path.map((s) => addScaled(origin.x, 1, s.slice(0, layout.states))),
    inputs: stages.map((stage) => snapped(addScaled(origin.u, 1, apply(stage.slice(signals.size), point)))),
    outputAt: (step, u) => addScaled(origin.y, 1, apply(signals.y, [...path[step], ...addScaled(u, -1, origin.u)])),
    cost: found.value,
    noise: found.noise,
    slacks: Object.fromEntries(
      soft.map(({ name }, k) => [name, Math.max(0, point[variables - slackWeights.length + k])]),
    ),
  };
}
