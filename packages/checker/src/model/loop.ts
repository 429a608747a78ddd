// The closed loop: every way in which the law, its clipping and the plant may act.
import { type Box, combine, exact, type Matrix, magnitude, multiply, negated, type Row } from "../logic/ball.js";
import { beside, holdsOn } from "../logic/boxes.js";
import type { Cell } from "../logic/cell.js";
import { axesOf, less, times } from "../logic/matrices.js";
import { Union } from "../logic/polytopes.js";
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
  /** A system's inputs. Under a law they are zero. */
  readonly ownGain: Matrix;

  constructor(
    readonly space: Space,
    readonly plant: Plant,
    readonly law?: Law,
  ) {
    this.ownGain = times(plant.gain ?? plant.restInputs.map(() => []), space.axes);
    const [, w, , one] = axesOf([plant.states, plant.disturbances, space.errors]);
    this.disturbance = multiply(plant.disturbance, [...w, ...one]);
    this.regions = plant.modes.map(({ region }) => multiply(region, this.mapsOf(this.ownGain, 0).signals));
  }

  mapsOf(inputs: Matrix, mode: number): Maps {
    const [{ axes }, { states, disturbances, restInputs, modes }] = [this.space, this.plant];
    const signalsOf = (u: Matrix): Matrix => [...axes.slice(0, states + disturbances), ...u, ...axes.slice(-1)];
    const next = multiply(modes[mode].next, signalsOf(less(inputs, restInputs)));
    return { signals: signalsOf(inputs), next: [...next, ...axes.slice(states)] };
  }

  /** Some mode must act at each point of the cell. */
  checkModes(rules: Rules, cell: Cell, fault: string): void {
    const sets = this.regions.map((rows) => ({ rows, box: cell.box }));
    rules.cover(cell, new Union(sets, this.space.states), { fault });
  }

  /** Visits the moves on a cell that take one gain of the first block, which `share` names. */
  moves(rules: Rules, start: Cell, share: number, visit: (move: Move) => void): void {
    const { blocks = [] } = this.law ?? {};
    const choose = (cell: Cell, gain: Matrix, index: number): void => {
      if (rules.isEmpty(cell)) return;
      const tight = rules.tightened(cell);
      if (index < blocks.length) for (const k of blocks[index].gains.keys()) withGain(tight, gain, index, k);
      else
        for (const [mode, region] of this.regions.entries())
          for (const own of rules.partOf(tight, region)) visit({ cell: own, gain, mode });
    };
    const withGain = (cell: Cell, gain: Matrix, index: number, k: number): void => {
      const { inputs, gains, choice } = blocks[index];
      const rows = inputs.reduce((all, input, i) => all.with(input, gains[k][i]), gain);
      choose(cell.inCase(choice(k)), rows, index + 1);
    };
    const cell = start.with(...this.disturbance);
    if (this.law) withGain(cell, this.ownGain, 0, share);
    else choose(cell, this.ownGain, 0);
  }

  /** Splits a move's cell where an input comes to be clipped, and adds the rounding error. Where an input passes
   * its bound by under a share `slight` of it, the clipping goes into its radius, and gets no cell of its own. */
  clip(rules: Rules, { cell, gain, mode }: Move, visit: (part: Cell, maps: Maps) => void, slight = 0, input = 0): void {
    const { space, plant, law } = this;
    if (!law || input === plant.inputs) {
      visit(cell, this.mapsOf(gain, mode));
      return;
    }
    const [bounds, error] = [law.bounds[input], law.errors[input]];
    const proceed = (part: Cell, value: Row): void => {
      const share = space.axes[plant.states + plant.disturbances + input];
      const own = error === 0 ? value : combine(exact([1, error]), [value, share]);
      const kept = error === 0 ? part : part.with(...bounds.map(({ excessOf }) => excessOf(own)));
      this.clip(rules, { cell: kept, gain: gain.with(input, own), mode }, visit, slight, input + 1);
    };
    let [unclipped, value] = [cell, gain[input]];
    for (const { bound, excessOf } of bounds) {
      const excess = excessOf(gain[input]);
      const most = rules.excess(cell, excess);
      if (most === 0) continue;
      if (most < slight * magnitude(bound, [])) {
        value = combine({ mid: [1, 0], radius: [0, most] }, [value, ...space.axes.slice(-1)]);
        continue;
      }
      for (const clipped of rules.partOf(cell, [negated(excess)])) proceed(rules.tightened(clipped), bound);
      unclipped = unclipped.with(excess);
    }
    if (unclipped === cell || !rules.isEmpty(unclipped)) proceed(unclipped, value);
  }

  /** Whether clipping alone keeps a row over [x, w, u, 1], for the states of a box. */
  isKeptByClipping(row: Row, { min, max }: Box): boolean {
    const { plant, law } = this;
    const others = plant.states + plant.disturbances;
    return !!law && holdsOn([row], beside({ min: min.slice(0, others), max: max.slice(0, others) }, law));
  }
}
