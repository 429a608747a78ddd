// Follows sets of runs through the loop, until each is shown to stay where the loop is linear.
import { combine, identity, type Matrix, magnitude, multiply, negated, transpose, widened } from "../logic/ball.js";
import { areApart, beside, holdsOn, pointBox, rowsOfBox, sizesOf } from "../logic/boxes.js";
import { Cell } from "../logic/cell.js";
import { axesOf, minus, multiple, none, total } from "../logic/matrices.js";
import { insist } from "../logic/prover.js";
import type { Rules } from "../logic/rules.js";
import { boxOf, exactMatrix, type Group, number } from "../model/read.js";
import { FAULTS, MOST_MARGIN } from "../theorems/obligations.js";
import type { ShippedLaw } from "./actions.js";
import { Enclosure } from "./enclosure.js";
import type { Interconnection } from "./interconnection.js";
import { LocalLoop } from "./local.js";
import type { Action } from "./parts.js";

const [MAX_STEPS, STEPS_A_TEST, MAX_DOUBLINGS] = [100_000, 4, 10];

export class Runs {
  readonly local: LocalLoop;
  /** Each output's error at rest, over [s, c, 1]. */
  readonly offsets: Matrix;
  readonly linear: { readonly rows: Matrix; readonly gain: Matrix };
  /** Over [s, c, 1]: the law's parameter, and the constraints that its clipping does not keep. */
  private readonly parameter: Matrix;
  private readonly constraints: Interconnection["constraints"];
  private readonly weights: readonly number[];
  private readonly numbers = new Map<object, number>();
  private readonly closed = new Map<string, { signals: Matrix; next: Matrix; rows: Matrix }>();

  constructor(
    private readonly rules: Rules,
    private readonly loop: Interconnection,
    private readonly law: ShippedLaw,
    witness: Group,
    /** The most by which each group of constraints has been exceeded. */
    private readonly excess: Record<string, number> = {},
  ) {
    const { states, inputs } = loop.ofLaw;
    const [own, one] = axesOf([loop.next[0].mid.length - inputs - 1]);
    this.parameter = multiply(loop.parameter, [...own, ...law.law.min.flatMap(() => none(one)), ...one]);
    const clipped = beside(pointBox(own.map(() => 0)), law.law);
    this.constraints = loop.constraints.filter(({ name, row }) => name !== "constraints.u" || !holdsOn([row], clipped));
    const rows = exactMatrix("local", witness.rows, undefined, states + 1);
    const box = boxOf("the local set", witness.box, states);
    const actions = law.actions(rules, { cell: new Cell(box, rows), map: identity(states + 1) });
    const loops = new Set(actions.map(({ gain }) => this.under(gain)));
    insist(loops.size === 1, "the law is not one gain on the witness's local set");
    this.linear = { rows: multiply([...rows, ...rowsOfBox(box)], this.parameter), gain: actions[0].gain };
    const { signals, next, rows: kept } = this.under(this.linear.gain);
    const T = exactMatrix("basis", witness.basis, next.length, next.length);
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
    const own = { signals, next, rows };
    this.closed.set(key, own);
    return own;
  }

  /** The runs that start at rest under some constants, and then have others. Both are [c, 1], over the cell's variables. */
  fromRest(cell: Cell, before: Matrix, after: Matrix): Enclosure {
    const blank = this.weights.flatMap(() => none(after.slice(-1)));
    const rest = this.local.rest.slice(0, blank.length);
    return new Enclosure(cell, [...blank, ...before]).image(cell, rest, [], this.weights, after);
  }

  /** The next step of the runs on some actions, all taken as the first, with the others' difference as an error. */
  private joined(runs: Enclosure, members: readonly Action[], isAll: boolean): Enclosure {
    const { rules } = this;
    const [{ signals, next }, first] = [this.under(members[0].gain), this.parameter[0].mid.length - 1];
    const pushes = members[0].gain.flatMap((_, i) => {
      const sizes = members.slice(1).map(({ cell, gain }) => {
        if (gain[i] === members[0].gain[i]) return 0;
        const [change] = minus([this.under(gain).signals[first + i]], [signals[first + i]]);
        const row = combine(change, runs.centre);
        return total([Math.max(rules.excess(cell, row), rules.excess(cell, negated(row))), runs.spread(change)]);
      });
      return sizes.every((size) => size === 0)
        ? []
        : multiple([transpose(this.loop.next)[first + i]], Math.max(...sizes));
    });
    if (isAll) return runs.image(runs.cell, next, pushes, this.weights);
    const rows = members.flatMap((member) =>
      member.cell.rows.slice(runs.cell.rows.length).map((row) => {
        const excesses = members.map((other) => (other === member ? 0 : rules.excess(other.cell, row)));
        return widened(row, Math.max(...excesses));
      }),
    );
    const cell = rules.tightened(runs.cell.with(...rows));
    const kept = new Set(rules.advice({ rows: cell }));
    return runs.image(cell.without(new Set(cell.rows.filter((_, i) => !kept.has(i)))), next, pushes, this.weights);
  }

  private checkConstraints({ map }: Enclosure, { cell, gain }: Action): void {
    const { rows } = this.under(gain);
    for (const [i, row] of multiply(rows, map).entries()) {
      const [{ name, row: stated }, excess] = [this.constraints[i], this.rules.excess(cell, row)];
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
      if (areApart(cell.box, cell.box)) continue;
      const isLinear = linear.rows.every((row) => holdsOn([combine(row, map)], cell.box));
      if (isLinear && step % STEPS_A_TEST === 0 && this.local.holds(runs)) continue;
      insist(step < MAX_STEPS, "a run is not shown to settle");
      const actions = isLinear
        ? [{ cell, gain: linear.gain }]
        : this.law.actions(rules, { cell, map: multiply(this.parameter, map) });
      for (const action of actions) this.checkConstraints(runs, action);
      const hosts = rules.advice({ actions, runs, parameter: this.parameter }, actions.length);
      for (const host of new Set(hosts)) {
        insist(hosts[host] === host, "the witness has a wrong step");
        const members = [actions[host], ...actions.filter((_, k) => k !== host && hosts[k] === host)];
        pending.push({ runs: this.joined(runs, members, members.length === actions.length), step: step + 1 });
      }
    }
  }
}
