// One step of an online law's loop, as maps of its state, its plan and all else that acts.
import * as ball from "../logic/ball.js";
import { type Box, combine, exact, type Matrix, multiply, type Row, widened } from "../logic/ball.js";
import { type Plant, plantOfProblem } from "./plant.js";
import type { Program } from "./program.js";
import { boxOf, expect, type Group, group, list } from "./read.js";

/** The first `moved` entries of the plant's state are all but its references. */
export function onlineLoopOf(file: Group): { plant: Plant; law: Group; moved: number } {
  expect(file.version === 1 && file.format === "polylaw/controller", "the file is not a controller of version 1");
  const isShipped = file.form ? file.exportAs === "online" && !file.reduction : file.exportAs === undefined;
  expect(isShipped, "the file's form is not the one that it exports");
  const [plant, { model, tracking }] = [plantOfProblem(file.problem), group("problem", file.problem)];
  const { A, modes } = group("model", model);
  expect(modes === undefined, "an online law needs a plant with one mode");
  const moved = tracking ? list("A", A).length + plant.inputs : plant.states;
  return { plant, law: group("law", file.form ?? file.law), moved };
}

export class PlanLoop {
  /** The state's deviation, its plan, the disturbance, the next references, each error's share, and any next plan. */
  readonly axes: Record<"x" | "v" | "w" | "references" | "shares" | "y" | "one", Matrix>;
  /** Its first `enclosed` entries, up to the references, are the witness's. */
  readonly box: Box;
  readonly enclosed: number;
  readonly tolerances: ReturnType<Program["tolerances"]>;
  /** The inputs without their errors, and with them. */
  readonly planned: Matrix;
  readonly u: Matrix;
  /** The next state under any next references, and under the present ones. */
  readonly next: Matrix;
  readonly nextIfHeld: Matrix;

  constructor(
    private readonly plant: Plant,
    private readonly program: Program,
    { moved, nextPlans, box, errors }: { moved: number; nextPlans: number; box: unknown; errors: readonly number[] },
  ) {
    const { states, disturbances, inputs, origin, restInputs, modes } = plant;
    const counts = [states, program.variables, disturbances, states - moved, inputs, nextPlans, 1];
    const all = [...ball.identity(counts.reduce((sum, count) => sum + count))];
    const [x, v, w, references, shares, y, one] = counts.map((count) => all.splice(0, count));
    this.axes = { x, v, w, references, shares, y, one };
    this.enclosed = [x, v, w, references].flat().length;
    const [min, max] = Object.values(boxOf("box", box, this.enclosed)).map((ends: number[], side) =>
      ends.concat(ball.zeros(inputs).fill(2 * side - 1), ends.slice(states, states + nextPlans)),
    );
    this.box = { min, max };
    const sizes = ball.sizesOf(this.box).slice(0, states + v.length);
    this.tolerances = program.tolerances(sizes.map((size, j) => size + Math.abs(origin[j] ?? 0)));
    this.planned = this.at(program.inputs, x);
    this.u = this.planned.map((row, i) => combine(exact([1, errors[i]]), [row, shares[i]]));
    const deviations = this.u.map((row, i) => widened(row, restInputs[i]));
    const stepped = multiply(modes[0].next.slice(0, moved), [...x, ...w, ...deviations, ...one]);
    [this.next, this.nextIfHeld] = [references, x.slice(moved)].map((rest) => [...stepped, ...rest]);
  }

  /** Some of the law's rows, at a state and a plan. */
  at(rows: Matrix, state: Matrix, plan = this.axes.v): Row[] {
    return multiply(rows, [...state.map((row, j) => widened(row, -this.plant.origin[j])), ...plan, ...this.axes.one]);
  }

  /** The program's rows, each made wider by a multiple of its slack. */
  loosened(state: Matrix, plan: Matrix, factor: number): Row[] {
    return this.at(this.program.rows, state, plan).map((row, i) => widened(row, factor * this.tolerances.slacks[i]));
  }
}
