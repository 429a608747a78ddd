// An online law's loop in floating point, as the checker reads it. Rows are over z = [x, v, 1], where x is a deviation.
import { type Group, type Plant, Program, plantOf, shippedLawOf } from "@polylaw/checker/internal";
import type { Precision } from "@polylaw/laws";
import {
  addScaled,
  combineCleanly,
  dot,
  dotSize,
  filled,
  fittedRegion,
  type Inequalities,
  identity,
  type LinearRegion,
  type Matrix,
  NumericalError,
  range,
  scaled,
  TOLERANCE,
  type Vector,
} from "@polylaw/numerics";
import { setOf } from "@polylaw/optimum/internal";
import type { Box } from "@polylaw/systems";

/** A box is wider than the set that it holds by this share of its width. */
const BOX_MARGIN = 2e-3;
/** The share of a row's terms that covers the rounding of an LP's multipliers. */
const LP_NOISE = 1e-14;

export const raised = (row: Vector, margin: number): Vector => row.with(-1, row[row.length - 1] + margin);
const sizesOf = ({ min, max }: Box): number[] => max.map((high, j) => Math.max(high, -min[j]));

function boxAround(region: LinearRegion): Box {
  const { min, max } = region.bounds();
  if (region.kind !== "solid" || ![...min, ...max].every(Number.isFinite))
    throw new NumericalError("the plans are not bounded, or have no interior");
  const margins = scaled(addScaled(max, -1, min), BOX_MARGIN);
  return { min: addScaled(min, -1, margins), max: addScaled(max, 1, margins) };
}

export class OnlineLoop {
  readonly plant: Plant;
  readonly states: number;
  /** How many of the state's entries are not references. */
  readonly moved: number;
  readonly variables: number;
  /** The program's rows, and those of the law's domain. */
  readonly rows: Matrix;
  readonly domain: Matrix;
  /** The absolute inputs; and the next z, with the plan shifted by a step. */
  readonly inputs: Matrix;
  readonly next: Matrix;
  /** What each input and each disturbance adds to the next state. */
  readonly byInput: Matrix;
  readonly byDisturbance: Matrix;
  readonly disturbances: Inequalities;
  /** Around [x, v], around the disturbance, and around the references. */
  readonly boxes: readonly [Box, Box, Box];
  /** The size of each entry of z. */
  readonly sizes: Vector;
  /** What the solver may get wrong of each row; and each input's error, its clipping included. */
  readonly slacks: Vector;
  readonly errors: Vector;
  readonly residual: number;

  /** It throws `Unreadable` where the checker has no rules. With no precision, the arithmetic is real. */
  constructor(file: Group, precision: Precision | undefined, idle: boolean) {
    const [law, plant] = [shippedLawOf(file), plantOf(file)];
    const program = new Program(law, plant, precision, idle);
    const { states, moved, inputs, disturbances, origin, restInputs } = plant;
    const { variables } = program;
    [this.plant, this.states, this.moved, this.variables] = [plant, states, moved, variables];
    const centred = (rows: Program["rows"]): Matrix => rows.map(({ mid }) => raised(mid, dot(origin, mid)));
    [this.rows, this.domain, this.inputs] = [program.rows, program.domain, program.inputs].map(centred);

    const axes = identity(states + variables + 1);
    const step = plant.modes[0].next.map(({ mid }) => mid);
    const deviations = this.inputs.map((row, i) => raised(row, -restInputs[i]));
    this.next = [
      ...step.map((row) => this.signal(row, deviations)),
      ...range(variables).map((j) => (j + inputs < variables ? axes[states + j + inputs] : filled(axes.length))),
      axes[axes.length - 1],
    ];
    const columns = (start: number, count: number): Matrix =>
      range(count).map((j) => step.map((row) => row[start + j]));
    [this.byDisturbance, this.byInput] = [columns(states, disturbances), columns(states + disturbances, inputs)];
    this.disturbances = setOf(plant.disturbance.map(({ mid }) => mid));

    const absolute = (box: Box, growth: number): Vector =>
      sizesOf(box).map((size, j) => growth * size + Math.abs(origin[j] ?? 0));
    const rough = program.tolerances(absolute(boxAround(this.regionWith(filled(this.rows.length))), 1.05));
    const wide = this.regionWith(scaled(rough.slacks, 2));
    const own = (set: Inequalities, size: number): Box =>
      size > 0 ? boxAround(fittedRegion(set, size)) : { min: [], max: [] };
    this.boxes = [boxAround(wide), own(this.disturbances, disturbances), own(this.references, states - moved)];
    this.sizes = [...sizesOf(this.boxes[0]), 1];
    const { slacks, errors, residual } = program.tolerances(absolute(this.boxes[0], 1));
    [this.slacks, this.residual] = [slacks, residual];
    this.errors = this.withClipping(errors, this.regionWith(slacks), program.solver.roundoff);
  }

  /** One of the plant's rows, which are over [x, w, u, 1], with no disturbance. */
  signal(row: Vector, inputs: Matrix = this.inputs): Vector {
    const { states, disturbances } = this.plant;
    const own = [...row.slice(0, states), ...filled(this.variables), row[row.length - 1]];
    return combineCleanly(row.slice(states + disturbances), inputs, own);
  }

  /** The rows of the law's domain that are only on the references. */
  get references(): Inequalities {
    const rows = this.domain.filter((row) => !row.slice(0, this.moved).some(Boolean));
    return setOf(rows.map((row) => [...row.slice(this.moved, this.states), row[row.length - 1]]));
  }

  /** Whether a box of references is within the law's domain, to the tolerance at which that takes them. */
  takesReferences({ min, max }: Box = { min: [], max: [] }): boolean {
    const { A, b } = this.references;
    return A.every((row, i) => {
      const corner = row.map((entry, j) => (entry > 0 ? max[j] : min[j]));
      return dot(row, corner) - b[i] <= TOLERANCE.sameRow * dotSize(row, this.sizes.slice(this.moved));
    });
  }

  /** The rows of the domain, and the program's with a slack each. */
  loosened(slacks: Vector = this.slacks): Matrix {
    return [...this.domain, ...this.rows.map((row, i) => raised(row, -slacks[i]))];
  }

  private regionWith(slacks: Vector): LinearRegion {
    return fittedRegion(setOf(this.loosened(slacks)), this.states + this.variables);
  }

  /** The input that a constraint bounds, if the module keeps that by clipping. */
  clippedBy({ name, row }: Plant["constraints"][number]): number | undefined {
    const ofInputs = row.mid.slice(this.states + this.plant.disturbances, -1);
    return name === "constraints.u" && ofInputs.some(Boolean) && row.mid.slice(0, -1).filter(Boolean).length === 1
      ? ofInputs.findIndex(Boolean)
      : undefined;
  }

  private withClipping(errors: Vector, plans: LinearRegion, roundoff: number): Vector {
    const { constraints, origin, disturbances } = this.plant;
    const sizes = this.sizes.map((size, j) => size + Math.abs(origin[j] ?? 0));
    const most = errors.map((error, i) => error + LP_NOISE * dotSize(this.inputs[i], sizes));
    const noise = addScaled(most, -1, errors);
    for (const constraint of constraints) {
      const input = this.clippedBy(constraint);
      if (input === undefined) continue;
      const [row, { mid }] = [this.signal(constraint.row.mid), constraint.row];
      const [reach] = plans.maximize([row.slice(0, -1)]);
      const excess = (reach.status === "optimal" ? reach.value : NaN) + row[row.length - 1];
      const inward = 8 * (roundoff + Number.EPSILON) * Math.abs(mid[mid.length - 1]);
      most[input] = Math.max(
        most[input],
        (excess + inward) / Math.abs(mid[this.states + disturbances + input]) + noise[input],
      );
    }
    return scaled(most, 1.01);
  }

  /** The most that the disturbance and the inputs' errors add to a row on the next z. */
  pushOf(row: Vector, errors: Vector): number {
    const ofState = row.slice(0, this.states);
    const { min, max } = this.boxes[1];
    const disturbed = this.byDisturbance.map((column, j) =>
      Math.max(dot(ofState, column) * min[j], dot(ofState, column) * max[j]),
    );
    const rounded = this.byInput.map((column, i) => Math.abs(dot(ofState, column)) * errors[i]);
    return [...disturbed, ...rounded].reduce((sum, push) => sum + push, 0);
  }
}
