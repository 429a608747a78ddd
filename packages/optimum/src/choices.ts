// The discrete choices over a horizon. A step's choice is one number, for its mode and any levels of its move.
import { filled, type Matrix, range, zeros } from "@polylaw/numerics";
import type { PlannedHorizon } from "@polylaw/problem/internal";
import type { Ingredients } from "./ingredients.js";

/** The input at a step is `gain` times s, but for the inputs that are free. */
export interface Move {
  readonly gain: Matrix;
  readonly free: readonly number[];
}

/** Whether each step has a move of its own, or else holds the input or follows the tail. */
function movingSteps({ prediction, control, blocks }: PlannedHorizon): boolean[] {
  const moving = (blocks ?? filled(control, 1)).flatMap((length) => range(length).map((k) => k === 0));
  return range(prediction).map((step) => step < control && moving[step]);
}

/** How many choices each step has. */
export const optionsOf = ({ modes, levelChoices }: Ingredients, horizon: PlannedHorizon): number[] =>
  movingSteps(horizon).map((isMoving) => modes.length * (isMoving ? levelChoices.length : 1));

export const modeOf = ({ modes }: Ingredients, choice: number): number => choice % modes.length;

/** The move at each step of a sequence of choices. */
export function movesOf(ingredients: Ingredients, horizon: PlannedHorizon, sequence: readonly number[]): Move[] {
  const { signals, modes, tail, levelChoices } = ingredients;
  const [held, [none]] = [signals.ofState(signals.previous), zeros(1, signals.size)];
  return movingSteps(horizon).map((isMoving, step) => {
    if (!isMoving) return { gain: step < horizon.control ? held : tail, free: [] };
    const levels = levelChoices[Math.floor((sequence[step] ?? 0) / modes.length)];
    return {
      gain: levels.map((level) => none.with(-1, level ?? 0)),
      free: levels.flatMap((level, input) => (level === null ? input : [])),
    };
  });
}
