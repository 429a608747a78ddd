// Follows sets of runs through the loop, until each is shown to stay where the loop is linear.
import {
  type Box,
  combine,
  constant,
  difference,
  exact,
  identity,
  type Matrix,
  magnitude,
  multiply,
  negated,
  type Row,
  scaled,
  sizesOf,
  transpose,
  upperBound,
  widened,
  zeros,
} from "../logic/ball.js";
import { Cell } from "../logic/cell.js";
import { rowsOfBox } from "../logic/polytopes.js";
import { insist } from "../logic/prover.js";
import type { Rules } from "../logic/rules.js";
import { boxOf, type Group, matrix, number } from "../model/read.js";
import { FAULTS, MOST_MARGIN } from "../theorems/obligations.js";
import type { ShippedLaw } from "./actions.js";
import { ask, pointBox } from "./advice.js";
import { Enclosure, total } from "./enclosure.js";
import type { Interconnection } from "./interconnection.js";
import { LocalLoop } from "./local.js";
import { type Action, excessOn } from "./parts.js";

const [MAX_STEPS, STEPS_A_TEST, MAX_DOUBLINGS] = [100_000, 4, 10];

export class Runs {
  readonly local: LocalLoop;
  /** The most by which each group of constraints has been exceeded. */
  readonly excess: Record<string, number> = {};
  /** Each output's error at rest, over [s, c, 1]. */
  readonly offsets: Matrix;
  readonly linear: { readonly rows: Matrix; readonly gain: Matrix };
  /** Over [s, c, 1]: the law's parameter, and the constraints that its clipping does not keep. */
  private readonly parameter: Matrix;
  private readonly constraints: Interconnection["constraints"];
  private readonly weights: readonly number[];
  private readonly numbers = new Map<Row, number>();
  private readonly closed = new Map<string, { signals: Matrix; next: Matrix; rows: Matrix }>();

  constructor(
    private readonly rules: Rules,
    private readonly loop: Interconnection,
    private readonly law: ShippedLaw,
    witness: Group,
  ) {
    const [{ states, inputs }, width] = [loop.ofLaw, loop.next[0].mid.length];
    const axes = identity(width - inputs);
    const noInputs = zeros(inputs).map(() => constant(0, axes.length));
    this.parameter = multiply(loop.parameter, axes.toSpliced(-1, 0, ...noInputs));
    const [min, max] = [-1, 1].map((sign) => [
      ...zeros(axes.length - 1),
      ...law.bounds.map((own) => own.find((side) => side.sign === sign)?.bound ?? sign * Infinity),
    ]);
    this.constraints = loop.constraints.filter(
      ({ name, row }) => name !== "constraints.u" || !(upperBound(row, { min, max }) <= 0),
    );
    const rows = matrix("local", witness.rows, undefined, states + 1).map(exact);
    const box = boxOf("the local set", witness.box, states);
    const actions = law.actions(rules, { cell: new Cell(box, rows), map: identity(states + 1) });
    const isOneGain = actions.every(({ gain }) => gain.every((row, i) => row === actions[0].gain[i]));
    insist(actions.length > 0 && isOneGain, "the law is not one gain on the witness's local set");
    this.linear = { rows: multiply([...rows, ...rowsOfBox(box)], this.parameter), gain: actions[0].gain };
    const { signals, next, rows: kept } = this.under(this.linear.gain);
    const T = matrix("basis", witness.basis, next.length, next.length).map(exact);
    this.weights = transpose(T).map(({ mid }) => Math.hypot(...mid) ** 2);
    const doublings = Math.min(number("doublings", witness.doublings), MAX_DOUBLINGS);
    this.local = new LocalLoop(rules, next, [...this.linear.rows, ...kept], T, doublings);
    this.offsets = multiply(multiply(loop.errors, signals), this.local.rest);
  }

  /** [s, c, u, 1], the next s and the constraints, over [s, c, 1]. */
  private under(gain: Matrix): { signals: Matrix; next: Matrix; rows: Matrix } {
    for (const row of gain) if (!this.numbers.has(row)) this.numbers.set(row, this.numbers.size);
    const key = `${gain.map((row) => this.numbers.get(row))}`;
    const known = this.closed.get(key);
    if (known) return known;
    const signals = identity(this.parameter[0].mid.length).toSpliced(-1, 0, ...multiply(gain, this.parameter));
    const [next, rows] = [this.loop.next, this.constraints.map(({ row }) => row)].map((own) => multiply(own, signals));
    this.closed.set(key, { signals, next, rows });
    return { signals, next, rows };
  }

  /** From rest at constants in one box, to those in another. Only those that `moves` names may differ. */
  fromRest(before: Box, after: Box, moves: (entry: number) => boolean): Enclosure {
    // The variables are each constant after, and how far it was from that, unless they have one value.
    const free = ({ min, max }: Box): number[] => [...min.keys()].filter((j) => min[j] < max[j]);
    const [ends, steps] = [free(after), free(before).filter(moves)];
    const axes = identity(ends.length + steps.length + 1);
    const end = after.min.map((low, j) => axes[ends.indexOf(j)] ?? constant(low, axes.length));
    const start = end.map((row, j) => {
      if (steps.includes(j)) return difference(row, axes[ends.length + steps.indexOf(j)], -1);
      return moves(j) ? constant(before.min[j], axes.length) : row;
    });
    const gap = (high: number, low: number): number => upperBound(exact([1, -low]), pointBox([high]));
    const box = {
      min: [...ends.map((j) => after.min[j]), ...steps.map((j) => -gap(after.max[j], before.min[j]))],
      max: [...ends.map((j) => after.max[j]), ...steps.map((j) => gap(before.max[j], after.min[j]))],
    };
    const [one, none] = [axes[axes.length - 1], this.weights.map(() => constant(0, axes.length))];
    const rows = multiply(rowsOfBox(before), [...start, one]).filter((row) => !(upperBound(row, box) <= 0));
    const [cell, rest] = [new Cell(box, rows), this.local.rest.slice(0, none.length)];
    return new Enclosure(cell, [...none, ...start, one]).image(cell, rest, [], this.weights, [...end, one]);
  }

  /** The next step of the runs on some actions, all taken as the first, with the others' difference as an error. */
  private joined(runs: Enclosure, members: readonly Action[], isAll: boolean): Enclosure {
    const { rules } = this;
    const [{ signals, next }, first] = [this.under(members[0].gain), this.parameter[0].mid.length - 1];
    const pushes = members[0].gain.flatMap((_, i) => {
      const sizes = members.slice(1).map(({ cell, gain }) => {
        if (gain[i] === members[0].gain[i]) return 0;
        const change = difference(this.under(gain).signals[first + i], signals[first + i]);
        const row = combine(change, runs.centre);
        return total([Math.max(excessOn(rules, cell, row), excessOn(rules, cell, negated(row))), runs.spread(change)]);
      });
      return sizes.every((size) => size === 0) ? [] : scaled(transpose(this.loop.next)[first + i], Math.max(...sizes));
    });
    if (isAll) return runs.image(runs.cell, next, pushes, this.weights);
    const rows = members.flatMap((member) =>
      member.cell.rows.slice(runs.cell.rows.length).map((row) => {
        const excesses = members.map((other) => (other === member ? 0 : excessOn(rules, other.cell, row)));
        return widened(row, Math.max(...excesses));
      }),
    );
    const cell = rules.tightened(runs.cell.with(...rows));
    const kept = new Set(ask(rules, { rows: cell }));
    return runs.image(cell.without(new Set(cell.rows.filter((_, i) => !kept.has(i)))), next, pushes, this.weights);
  }

  private checkConstraints({ map }: Enclosure, { cell, gain }: Action): void {
    const { rows } = this.under(gain);
    for (const [i, row] of multiply(rows, map).entries()) {
      const [{ name, row: stated }, excess] = [this.constraints[i], excessOn(this.rules, cell, row)];
      if (excess === 0) continue;
      const sizes = map.slice(0, -1).map((own) => magnitude(own, sizesOf(cell.box)));
      const most = MOST_MARGIN.row * magnitude(stated, []) || MOST_MARGIN.zeroBound * magnitude(rows[i], sizes);
      insist(excess <= most, `${FAULTS.constraint} ${name}`);
      this.excess[name] = Math.max(this.excess[name] ?? 0, excess);
    }
  }

  /** It throws unless each run has an input at every step, keeps the hard constraints, and converges. */
  follow(start: Enclosure): void {
    const { rules, linear } = this;
    for (const pending = [{ runs: start, step: 0 }]; pending.length > 0; ) {
      const { runs, step } = pending.pop() as (typeof pending)[0];
      const { cell, map } = runs;
      // A cell with no points has an empty box.
      if (cell.box.min.some((low, j) => low > cell.box.max[j])) continue;
      const isLinear = linear.rows.every((row) => upperBound(combine(row, map), cell.box) <= 0);
      if (isLinear && step % STEPS_A_TEST === 0 && this.local.holds(runs)) continue;
      insist(step < MAX_STEPS, "a run is not shown to settle");
      const actions = isLinear
        ? [{ cell, gain: linear.gain }]
        : this.law.actions(rules, { cell, map: multiply(this.parameter, map) });
      for (const action of actions) this.checkConstraints(runs, action);
      const hosts = ask(rules, { actions, runs, parameter: this.parameter }, actions.length);
      for (const host of new Set(hosts)) {
        insist(hosts[host] === host, "the witness has a wrong step");
        const members = [actions[host], ...actions.filter((_, k) => k !== host && hosts[k] === host)];
        pending.push({ runs: this.joined(runs, members, members.length === actions.length), step: step + 1 });
      }
    }
  }
}
