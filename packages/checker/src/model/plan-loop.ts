// One step of an online law's loop, as maps of its state, its plan and all else that acts.
import { type Box, combine, exact, type Matrix, multiply, type Row, widened, zeros } from "../logic/ball.js";
import { beside, centredBox, sizesOf } from "../logic/boxes.js";
import { about, axesOf, less } from "../logic/matrices.js";
import type { Plant } from "./plant.js";
import type { Program } from "./program.js";
import { boxOf, expect, type Group, vector } from "./read.js";

/** The variables are the state x, its plan v, the disturbance w, the next references, each error's share and any next plan y. */
export function planLoopOf(plant: Plant, program: Program, nextPlans: number, head: Group) {
  const { states, disturbances, inputs, origin, restInputs, modes, moved } = plant;
  expect(modes.length === 1 && modes[0].region.length === 0, "an online law needs a plant with one mode");
  const counts = [states, program.variables, disturbances, states - moved, inputs, nextPlans];
  const [x, v, w, references, shares, y, one] = axesOf(counts);
  // The witness gives the box of the first entries, up to the references.
  const enclosed = [x, v, w, references].flat().length;
  const [stated, errors] = [boxOf("box", head.box, enclosed), vector("errors", head.errors, inputs)];
  const [min, max] = [stated.min, stated.max].map((ends) => ends.slice(states, states + nextPlans));
  const box: Box = beside(stated, centredBox(zeros(inputs).fill(1)), { min, max });
  const sizes = sizesOf(box).slice(0, states + v.length);
  const tolerances = program.tolerances(sizes.map((size, j) => size + Math.abs(origin[j] ?? 0)));
  /** Some of the law's rows, at a state and a plan. */
  const at = (rows: Matrix, state: Matrix, plan = v): Row[] =>
    multiply(rows, [...about(state, origin), ...plan, ...one]);
  /** The program's rows, each made wider by a multiple of its slack. */
  const loosened = (state: Matrix, plan: Matrix, factor: number): Matrix =>
    at(program.rows, state, plan).map((row, i) => widened(row, factor * tolerances.slacks[i]));
  /** The inputs under a plan, with their errors. */
  const inputsOf = (plan: Matrix): Matrix =>
    at(program.inputs, x, plan).map((row, i) => combine(exact([1, errors[i]]), [row, shares[i]]));
  const stepped = multiply(modes[0].next.slice(0, moved), [...x, ...w, ...less(inputsOf(v), restInputs), ...one]);
  // The next state under any next references, and under the present ones.
  const [next, nextIfHeld] = [references, x.slice(moved)].map((rest) => [...stepped, ...rest]);
  return { x, v, w, y, one, box, enclosed, errors, tolerances, at, loosened, inputsOf, next, nextIfHeld };
}
