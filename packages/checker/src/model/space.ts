// The variables of a proof: z = [x, w, e], where x is a deviation from the origin, and e each input's rounding error.
import { type Box, combine, exact, identity, type Matrix, type Row, transpose, zeros } from "../logic/ball.js";
import { boxOf, group, list, rowsOfSet } from "./read.js";

export class Space {
  /** The entries of [z, 1]. */
  readonly axes: Matrix;
  private readonly point: Matrix;

  constructor(
    readonly states: number,
    /** The box around w. */
    private readonly disturbance: Box,
    /** How many errors there are. Each is a share of its bound, from -1 to 1. */
    private readonly errors: number,
    /** The law's parameter at the operating point. */
    readonly origin: readonly number[] = zeros(states),
  ) {
    this.axes = identity(states + disturbance.min.length + errors + 1);
    this.point = transpose([this.row([...origin, 1])]);
  }

  /** A row over [x, 1], as one over [z, 1]. */
  row(entries: readonly number[]): Row {
    return exact(entries.toSpliced(this.states, 0, ...zeros(this.axes.length - this.states - 1)));
  }

  /** A row of the law or of its module, which is over the absolute state, as one over the deviation. */
  centred(row: Row): Row {
    const { mid, radius } = combine(row, this.point);
    return { mid: row.mid.with(-1, mid[0]), radius: row.radius.with(-1, radius[0]) };
  }

  rowsOf(name: string, set: unknown): Row[] {
    const { A, b } = group(name, set);
    return rowsOfSet(name, { A: list(`${name}.A`, A), b }, this.states).map(({ mid }) => this.row(mid));
  }

  /** A box of states, with every disturbance and error. */
  box({ min, max }: Box): Box {
    const { disturbance, errors } = this;
    const [low, high] = [-1, 1].map((end) => zeros(errors).fill(end));
    return { min: [...min, ...disturbance.min, ...low], max: [...max, ...disturbance.max, ...high] };
  }

  boxOf(name: string, value: unknown): Box {
    return this.box(boxOf(name, value, this.states));
  }

  /** The box of the states that are no larger than some sizes. */
  around(sizes: readonly number[]): Box {
    const max = sizes.slice(0, this.states);
    return this.box({ min: max.map((size) => -size), max });
  }

  /** The map of [z, 1] that changes only the state. */
  mapTo(next: Matrix): Matrix {
    return [...next, ...this.axes.slice(this.states)];
  }
}
