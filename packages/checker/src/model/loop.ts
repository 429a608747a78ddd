// The closed loop: every way in which the law, its clipping and the plant may act.
import {
  type Box,
  combine,
  constant,
  exact,
  type Matrix,
  multiply,
  negated,
  type Row,
  upperBound,
  widened,
  zeros,
} from "../logic/ball.js";
import type { Cell } from "../logic/cell.js";
import type { Rules } from "../logic/rules.js";
import type { Law } from "./law.js";
import type { Plant } from "./plant.js";
import type { Space } from "./space.js";

/** One gain of each block and one mode, on the states at which they may act. */
export interface Move {
  readonly cell: Cell;
  /** The inputs, before they are clipped. */
  readonly gain: Matrix;
  readonly mode: number;
}

/** The maps from [z, 1] on a part of a move's cell. */
export interface Maps {
  /** To [x, w, u, 1], which the plant's rows are over. */
  readonly signals: Matrix;
  /** To the next state, as [z, 1]. */
  readonly next: Matrix;
}

export class Loop {
  /** Over [z, 1]. */
  readonly disturbance: Matrix;
  readonly regions: readonly Matrix[];

  constructor(
    readonly space: Space,
    readonly plant: Plant,
    readonly law: Law | undefined,
  ) {
    const withNoInput = this.signalsOf(this.noInputs);
    this.disturbance = multiply(plant.disturbance, withNoInput);
    this.regions = plant.modes.map(({ region }) => multiply(region, withNoInput));
  }

  private get noInputs(): Matrix {
    return zeros(this.plant.inputs).map(() => constant(0, this.space.axes.length));
  }

  /** A system's inputs, over [z, 1]. */
  get ownGain(): Matrix {
    const { space, plant } = this;
    return (plant.gain ?? []).map(({ mid }) => space.row([...mid.slice(0, space.states), 0]));
  }

  signalsOf(inputs: Matrix): Matrix {
    const { space, plant } = this;
    return [...space.axes.slice(0, plant.states + plant.disturbances), ...inputs, ...space.axes.slice(-1)];
  }

  /** The number of shares into which the moves fall: one for each gain of the first block. */
  get shares(): number {
    return this.law?.blocks[0].gains.length ?? 1;
  }

  /** Visits the moves of one share, on a cell. */
  moves(rules: Rules, start: Cell, share: number, visit: (move: Move) => void): void {
    const { blocks = [] } = this.law ?? {};
    const choose = (cell: Cell, gain: Matrix, index: number): void => {
      if (rules.isEmpty(cell)) return;
      const tight = rules.tightened(cell);
      if (index === blocks.length) {
        for (const [mode, region] of this.regions.entries()) {
          const own = tight.with(...region);
          if (region.length === 0 || !rules.isEmpty(own)) visit({ cell: own, gain, mode });
        }
        return;
      }
      for (const k of blocks[index].gains.keys()) withGain(tight, gain, index, k);
    };
    const withGain = (cell: Cell, gain: Matrix, index: number, k: number): void => {
      const { inputs, gains, choice } = blocks[index];
      const rows = inputs.reduce((all, input, i) => all.with(input, gains[k][i]), gain);
      choose(cell.inCase(choice(k)), rows, index + 1);
    };
    const cell = start.with(...this.disturbance);
    if (this.law) withGain(cell, this.noInputs, 0, share);
    else choose(cell, this.ownGain, 0);
  }

  /** Splits a move's cell where an input comes to be clipped, and adds the rounding error. Where an input passes
   * its bound by under a share `slight` of it, the clipping goes into its radius, and gets no cell of its own. */
  clip(rules: Rules, { cell, gain, mode }: Move, visit: (part: Cell, maps: Maps) => void, slight = 0, input = 0): void {
    const { space, plant, law } = this;
    if (!law || input === plant.inputs) {
      const deviations = this.signalsOf(gain.map((row, i) => widened(row, plant.restInputs[i])));
      visit(cell, { signals: this.signalsOf(gain), next: space.mapTo(multiply(plant.modes[mode].next, deviations)) });
      return;
    }
    const [bounds, error] = [[law.min[input], law.max[input]], law.errors[input]];
    const beyond = (value: Row): Row[] =>
      bounds.map((bound, side) => (side === 0 ? negated(widened(value, bound)) : widened(value, bound)));
    const sides = [0, 1].filter((side) => Number.isFinite(bounds[side]));
    const proceed = (part: Cell, value: Row): void => {
      const share = space.axes[plant.states + plant.disturbances + input];
      const own = error === 0 ? value : combine(exact([1, error]), [value, share]);
      const kept = error === 0 ? part : part.with(...sides.map((side) => beyond(own)[side]));
      this.clip(rules, { cell: kept, gain: gain.with(input, own), mode }, visit, slight, input + 1);
    };
    let [unclipped, value] = [cell, gain[input]];
    for (const side of sides) {
      const excess = beyond(gain[input])[side];
      const most = upperBound(excess, cell.box) <= 0 ? 0 : -rules.least(cell, negated(excess));
      if (most <= 0) continue;
      if (most < slight * Math.abs(bounds[side])) {
        value = combine({ mid: [1, 0], radius: [0, most] }, [value, constant(1, space.axes.length)]);
        continue;
      }
      const clipped = cell.with(negated(excess));
      if (!rules.isEmpty(clipped)) proceed(rules.tightened(clipped), constant(bounds[side], space.axes.length));
      unclipped = unclipped.with(excess);
    }
    if (unclipped === cell || !rules.isEmpty(unclipped)) proceed(unclipped, value);
  }

  /** Whether clipping alone keeps a row over [x, w, u, 1], for the states of a box. */
  isKeptByClipping(row: Row, { min, max }: Box): boolean {
    const { plant, law } = this;
    const others = plant.states + plant.disturbances;
    const box = {
      min: [...min.slice(0, others), ...(law?.min ?? [])],
      max: [...max.slice(0, others), ...(law?.max ?? [])],
    };
    return law !== undefined && upperBound(row, box) <= 0;
  }
}
