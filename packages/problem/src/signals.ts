// Every formulation is regulation of a larger state s: the law's parameter, any hidden previous input, and a one.
// Its signals are matrices over [s; u], and all are deviations from the operating point.
import {
  add,
  addScaled,
  combineCleanly,
  filled,
  type Inequalities,
  identity,
  type Matrix,
  multiply,
  range,
  scaled,
  subtract,
  type Vector,
  zeros,
} from "@polylaw/numerics";
import { type Delays, delaysOf, earlierInputsOf, repeatsInput } from "./delay.js";
import { type ConstrainedSignal, layoutOf, type ParameterLayout, type Span, trackedOutputsOf } from "./layout.js";
import type { DiscreteMode } from "./plant.js";
import { offsetInOutputs } from "./resolve-observer.js";
import type { ConstraintSet, ResolvedMpc } from "./resolved.js";

export class Signals implements Record<ConstrainedSignal, Matrix> {
  readonly layout: ParameterLayout;
  /** The length of s. */
  readonly size: number;
  readonly x: Matrix;
  readonly y: Matrix;
  readonly u: Matrix;
  readonly du: Matrix;
  /** It has no rows if nothing needs the previous input. */
  readonly previous: Matrix;
  /** What Q and P weigh: the state, or the tracking error. */
  readonly deviation: Matrix;
  private readonly axes: Matrix;
  private readonly delays: Delays;

  constructor(problem: ResolvedMpc) {
    const layout = layoutOf(problem);
    const hidden =
      layout.u.size === 0 && problem.horizon !== "infinite" && repeatsInput(problem, problem.horizon)
        ? layout.inputs
        : 0;
    this.layout = layout;
    this.size = layout.length + hidden + 1;
    this.axes = identity(this.size + layout.inputs);
    this.x = this.sample(layout.x);
    this.u = this.axes.slice(this.size);
    this.previous = hidden > 0 ? this.axes.slice(layout.length, layout.length + hidden) : this.sample(layout.u);
    this.du = this.previous.length > 0 ? subtract(this.u, this.previous) : [];
    this.delays = delaysOf(problem);
    const { C, D = zeros(layout.outputs, layout.inputs) } = problem.model;
    this.y = [
      multiply(C, this.x),
      multiply(D, this.inputsAged(this.delays.lags)),
      this.through(offsetInOutputs(problem), layout.offset),
    ].reduce(add);
    const tracked = trackedOutputsOf(problem).map((i) => this.y[i]);
    this.deviation = problem.tracking ? subtract(tracked, this.sample(layout.reference)) : this.x;
  }

  private inputAged(input: number, age: number): Vector {
    if (age < 2) return (age === 0 ? this.u : this.previous)[input];
    const place = earlierInputsOf(this.delays).findIndex((own) => own.input === input && own.age === age);
    return this.axes[this.layout.delayed.start + place];
  }

  /** Each input as it was some samples ago. */
  private inputsAged(ages: Vector): Matrix {
    return ages.map((age, input) => this.inputAged(input, age));
  }

  /** The entries of s that the input moves. They come first. */
  get moved(): Matrix {
    return this.axes.slice(0, this.layout.reference.start);
  }

  /** Whether a row on the output has a term in an input, of this step or a past one. */
  feedsThrough(row: Vector): boolean {
    const { u, reference } = this.layout;
    return [...row.slice(u.start, reference.start), ...row.slice(this.size)].some(Boolean);
  }

  /** One sample of a part. Past its preview, the last one holds. */
  private sample({ start, size, samples }: Span, step = 0): Matrix {
    const first = start + size * Math.min(step, samples - 1);
    return this.axes.slice(first, first + size);
  }

  private through(matrix: Matrix, part: Span): Matrix {
    return multiply(matrix, this.sample(part), this.axes.length);
  }

  private get one(): Vector {
    return this.axes[this.size - 1];
  }

  /** The next s. */
  next({ A, B, f, measured, offset, late }: DiscreteMode): Matrix {
    const { layout, delays } = this;
    const terms = [
      multiply(A, this.x),
      multiply(subtract(B, late), this.inputsAged(delays.whole.map((samples) => samples - delays.lead))),
      multiply(late, this.inputsAged(delays.lags)),
      this.through(measured, layout.measured),
      this.through(offset, layout.offset),
    ];
    const shifted = (part: Span): Matrix => range(part.samples).flatMap((k) => this.sample(part, k + 1));
    return [
      ...terms.reduce(add).map((row, i) => addScaled(row, f[i], this.one)),
      ...this.u.slice(0, layout.u.size),
      ...earlierInputsOf(delays).map(({ input, age }) => this.inputAged(input, age - 1)),
      ...[layout.reference, layout.measured, layout.offset, layout.bounds].flatMap(shifted),
      ...this.u.slice(0, this.size - 1 - layout.length),
      this.one,
    ];
  }

  /** A signal that the input does not move, over s alone. */
  ofState(signal: Matrix): Matrix {
    return signal.map((row) => row.slice(0, this.size));
  }

  /** A signal over s alone, with the input held at its previous value. */
  held(signal: Matrix): Matrix {
    const input = this.previous.length > 0 ? this.previous : zeros(this.u.length, this.axes.length);
    return this.ofState(multiply(signal, [...this.axes.slice(0, this.size), ...input]));
  }

  /** What must not be positive for a signal to lie in a set. */
  excess({ A, b }: Inequalities, signal: Matrix): Matrix {
    return A.map((row, i) => combineCleanly(row, signal, filled(this.axes.length)).with(this.size - 1, -b[i]));
  }

  /** The same for a set of constraints, with its bounds that are parameters. */
  limitExcess(name: ConstrainedSignal, limits: Pick<ConstraintSet, "A" | "b">): Matrix {
    const bounds = this.sample(this.layout.bounds);
    const variable = this.layout.variableBounds.flatMap(({ signal, entry, sign }, k) =>
      signal === name ? [scaled(addScaled(this[name][entry], -1, bounds[k]), sign)] : [],
    );
    return [...this.excess(limits, this[name]), ...variable];
  }
}
