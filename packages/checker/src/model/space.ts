// The variables of a proof: z = [x, w, e], where x is a deviation from the origin, and e each input's rounding error.
import { type Box, combine, exact, identity, type Matrix, type Row, transpose, zeros } from "../logic/ball.js";
import { beside, centredBox } from "../logic/boxes.js";
import { boxOf, group, list, rowsOfSet } from "./read.js";

/** What a law takes and gives. */
export interface Signature {
  readonly states: number;
  readonly inputs: number;
  /** The parameter and the input at the operating point. */
  readonly origin: readonly number[];
  readonly restInputs: readonly number[];
  /** The constraints on the inputs, over [u, 1]. */
  readonly inputSet: Matrix;
}

export class Space {
  readonly states: number;
  /** The entries of [z, 1]. */
  readonly axes: Matrix;
  private readonly point: Matrix;

  constructor(
    readonly signature: Signature,
    /** The box around w. */
    private readonly disturbance: Box,
    /** How many errors there are. Each is a share of its bound, from -1 to 1. */
    readonly errors: number,
  ) {
    this.states = signature.states;
    this.axes = identity(this.states + disturbance.min.length + errors + 1);
    this.point = transpose([this.row([...signature.origin, 1])]);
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
  box(states: Box): Box {
    return beside(states, this.disturbance, centredBox(zeros(this.errors).fill(1)));
  }

  boxOf(name: string, value: unknown): Box {
    return this.box(boxOf(name, value, this.states));
  }

  /** The box of the states that are no larger than some sizes. */
  around(sizes: readonly number[]): Box {
    return this.box(centredBox(sizes.slice(0, this.states)));
  }
}
