// The LQR gain in the frame, and a contractive polytope of its loop.

import type { VertexSpace } from "@polylaw/geometry/internal";
import {
  add,
  bestGain,
  congruence,
  filled,
  InfeasibleError,
  identity,
  LimitError,
  largestEntry,
  type Matrix,
  multiply,
  solveRiccati,
  spectralRadius,
  times,
  transpose,
  type Vector,
} from "@polylaw/numerics/internal";
import type { ResolvedMpc } from "@polylaw/problem";
import type { Plant } from "../plant.js";
import type { Polytope } from "../polytopes.js";
import { byMargin, cutDown } from "./polytope.js";

export const holdsOrigin = (rows: Matrix): boolean => rows.every((row) => row[row.length - 1] < 0);

/** The LQR gain of the problem's weights, with a little weight on every state, as rows over [t, 1]; and what a departure from it costs. */
export function regulatorOf(
  { states, inputs, modes, costSignals }: Plant,
  { norm, Q, R }: ResolvedMpc["cost"],
): { gain: Matrix; weight: Matrix } {
  const form = [Q, R]
    .map((weight, k) => congruence(norm === 2 ? weight : multiply(transpose(weight), weight), costSignals[k]))
    .reduce(add);
  const [ofState, ofInput] = [(row: Vector) => row.slice(0, states), (row: Vector) => row.slice(states + 1)];
  const [next, top, bottom] = [modes[0].next.slice(0, states), form.slice(0, states), form.slice(states + 1)];
  const spare = (size: number): Matrix => times(identity(size), 1e-9 * largestEntry(form));
  const problem = {
    A: next.map(ofState),
    B: next.map(ofInput),
    Q: add(top.map(ofState), spare(states)),
    R: add(bottom.map(ofInput), spare(inputs)),
  };
  const found = solveRiccati(problem);
  if (!found) throw new InfeasibleError("no linear gain makes the plant stable");
  return { gain: found.K.map((row) => [...row, 0]), weight: bestGain(problem, found.P).weight };
}

function underGain(plant: Plant, gain: Matrix): Plant {
  const move = [...identity(plant.states + 1), ...gain].map((row) => [...row, ...filled(plant.inputs)]);
  return {
    ...plant,
    modes: plant.modes.map((mode) => ({ ...mode, next: multiply(mode.next, move) })),
    moveConstraints: plant.moveConstraints.map(({ name, row }) => ({ name, row: multiply([row], move)[0] })),
  };
}

/** Its margin is half of what the loop's slowest mode allows, or `most` if that is less. */
export function regulatedSetOf(
  space: VertexSpace,
  plant: Plant,
  gain: Matrix,
  region: Polytope,
  most: number,
): { core: Polytope; margin: number } {
  const closed = underGain(plant, gain);
  const A = closed.modes[0].next.slice(0, -1).map((row) => row.slice(0, plant.states));
  const margin = Math.min(0.5 * (1 - spectralRadius(A)), most);
  const core = cutDown(space, closed, region.rows, byMargin(closed, margin), holdsOrigin);
  if (typeof core !== "object")
    throw new LimitError("iterations", "no contractive polytope of the LQR loop was found with few enough facets");
  return { core, margin };
}
