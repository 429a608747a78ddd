// What a whole controller stores, each number with its unit. All are absolute values.
import { type Evaluator, ir, type LawSetting, type Statement, type Store } from "@polylaw/laws/internal";
import { dotSize, largest, range, type Vector } from "@polylaw/numerics";
import { layoutOf, normalFormOf, type Span } from "@polylaw/problem/internal";
import { type Cell, cellsIn, newCells, type Sizing } from "./affine.js";
import type { Assigner } from "./assign.js";
import type { Sensing } from "./sensing.js";

const { forEach, load, local, minus, put } = ir;

/** In fixed point, how many times its size in the domain each can be before it saturates. */
const HEADROOM = { reading: 2, input: 2, estimate: 4, innovation: 4 };

const AGE = local("age", "index");

export const entriesOf = ({ start, size, samples }: Span): number[] => range(size * samples).map((j) => start + j);

/** The last values of a vector, the latest first. */
export class History {
  private readonly store: Store;
  private readonly cells: Cell[];

  constructor(
    name: string,
    private readonly sizings: readonly Sizing[],
    depth: number,
  ) {
    this.store = ir.buffer(name, depth * sizings.length);
    this.cells = cellsIn(
      this.store,
      range(depth).flatMap(() => sizings),
    );
  }

  at(age: number): Cell[] {
    return this.cells.slice(age * this.sizings.length, (age + 1) * this.sizings.length);
  }

  /** Each value takes the place of the one before it, and the latest stays as it is. */
  shift(): Statement[] {
    const [{ store }, { length }] = [this, this.sizings];
    if (store.length <= length) return [];
    const last = minus(store.length - 1, AGE);
    return forEach(AGE, [0, store.length - length], store.length - length, [
      put(store, last, load(store, minus(last, length))),
    ]);
  }

  /** All take the latest value. */
  fill(): Statement[] {
    const [{ store }, { length }] = [this, this.sizings];
    if (store.length <= length) return [];
    return forEach(AGE, [length, store.length], store.length - length, [
      put(store, AGE, load(store, minus(AGE, length))),
    ]);
  }
}

export class Memory {
  /** The law's own buffers, without any memory of its own. */
  readonly x: Cell[];
  readonly u: Cell[];
  readonly s: Store;
  /** The last signals that were all finite. */
  readonly signals: Cell[];
  readonly readings: Cell[];
  /** The entries of the law's parameter that the signals after the readings give. */
  readonly given: Vector;
  readonly estimateStore: Store;
  readonly estimate: Cell[];
  readonly innovation: Cell[];
  /** The last input, as the law stores it. */
  readonly previous: Cell[];
  /** For the observer and the delay. Age 0 is the previous step's. */
  readonly inputs: History;
  /** The first sample of the measured disturbance. Age 0 is this step's. */
  readonly measured: History;
  /** How many steps ahead that sample is. */
  readonly measuredLead: number;

  constructor(evaluator: Evaluator, { problem, numbers, limits }: LawSetting, assigner: Assigner, sensing?: Sensing) {
    const { centre, halfWidth } = numbers.scale.frame;
    const sizes = halfWidth.map((half, j) => half + Math.abs(centre[j]));
    this.x = cellsIn(
      evaluator.x,
      sizes.map((size, j) => ({ size, unit: numbers.stateUnits[j] })),
    );
    const form = "model" in problem ? normalFormOf(problem) : undefined;
    const layout = form?.layout;
    // An input with no bound has the size that moves a state across the domain in a step.
    const inputSize = (i: number): number => {
      const bound = largest([limits.min[i], limits.max[i]]);
      const effect = largest(form?.modes[0].B.map((row, j) => row[i] / sizes[j]) ?? []);
      return Number.isFinite(bound) ? bound : effect > 0 ? 4 / effect + Math.abs(limits.fallback[i]) : 2 ** 40;
    };
    this.u = cellsIn(
      evaluator.u,
      numbers.inputUnits.map((unit, i) => ({ unit, size: inputSize(i) })),
    );

    const { observer, sensors = [] } = sensing ?? {};
    const estimated = layout && observer ? [layout.x, layout.offset].flatMap(entriesOf) : [];
    const rest = estimated.map((j) => Math.abs(form?.origin.parameter[j] ?? 0));
    const spreads = estimated.map((j) => halfWidth[j] + Math.abs(centre[j] - (form?.origin.parameter[j] ?? 0)));
    const inputSpreads = this.u.map(({ size }, i) => size + Math.abs(form?.origin.u[i] ?? 0));
    const swings = (observer?.C ?? []).map(
      (row, k) => dotSize(row, spreads) + dotSize(sensors[k].feedthrough, inputSpreads),
    );
    this.estimateStore = ir.buffer("estimate", estimated.length);
    this.estimate = cellsIn(
      this.estimateStore,
      spreads.map((spread, j) => assigner.sizing(Math.max(sizes[estimated[j]], rest[j], spread), HEADROOM.estimate)),
    );
    this.innovation = newCells(
      "innovation",
      swings.map((swing) => assigner.sizing(2 * swing, HEADROOM.innovation / 2)),
    );

    // A signal that is an entry of the parameter is stored as that is.
    const read = observer
      ? swings.map((swing, k) => assigner.sizing(swing + Math.abs(sensors[k].rest), HEADROOM.reading))
      : this.x.slice(0, layout?.states);
    this.given = layout ? [layout.reference, layout.measured, layout.bounds].flatMap(entriesOf) : [];
    this.signals = newCells("held", [...read, ...this.given.map((j) => this.x[j])]);
    this.s = ir.buffer("s", this.signals.length);
    this.readings = this.signals.slice(0, read.length);

    const { whole = [0], fraction = [0], lead = 0 } = form?.delays ?? {};
    this.previous = newCells("previous", this.u);
    // A law with steep gains stores its input coarsely, which would coarsen every sum that the input is in.
    const fine = this.u.map(({ size, unit }, i) => {
      const isBounded = Number.isFinite(limits.max[i] - limits.min[i]);
      return {
        size,
        unit: isBounded ? Math.min(unit, Math.max(assigner.sizing(size, HEADROOM.input).unit, unit / 2 ** 20)) : unit,
      };
    });
    const longest = Math.max(...whole.map((samples, i) => samples + Math.ceil(fraction[i])));
    this.inputs = new History("inputs", observer || longest > 0 ? fine : [], longest + 1);
    this.measuredLead = "model" in problem ? Math.min((problem.measured?.preview ?? 1) - 1, lead) : 0;
    const { start, size } = "model" in problem ? layoutOf(problem).measured : { start: 0, size: 0 };
    this.measured = new History(
      "measured",
      observer || lead > 0 ? this.x.slice(start, start + size) : [],
      this.measuredLead + 1,
    );
  }

  /** The signal that gives an entry of the parameter. */
  signalFor(entry: number): Cell {
    return this.signals[this.readings.length + this.given.indexOf(entry)];
  }
}
