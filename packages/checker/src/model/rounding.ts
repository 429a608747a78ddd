// The most by which a module's value of an affine function differs from the exact one, at a state of a box.
import { exact, magnitude, type Row } from "../logic/ball.js";
import { insist } from "../logic/prover.js";
import { expect, vector } from "./read.js";

/** It covers the terms of second order, and the rounding of these formulas. */
const OUTWARD = 1.001;
const ROUNDOFF = { f64: 2 ** -53, f32: 2 ** -24 };
const OVERFLOW = "the module's arithmetic could overflow";

export class Rounding {
  /** What one stored unit of each state is worth, in fixed point. */
  readonly stateUnits: readonly number[];

  /** With no precision, the arithmetic is that of the real numbers. `sizes` bounds each absolute state. */
  constructor(
    private readonly precision: unknown,
    readonly sizes: readonly number[],
    stateUnits: unknown,
    private readonly origin: readonly number[] = [],
  ) {
    expect([undefined, "f64", "f32", "fixed"].includes(precision as string), "the precision is not known");
    this.stateUnits = vector("stateUnits", stateUnits, sizes.length);
    insist(precision !== "fixed" || sizes.every((size, j) => size < 2 ** 31 * this.stateUnits[j]), OVERFLOW);
  }

  get isExact(): boolean {
    return this.precision === undefined;
  }

  /** The row is over deviations from the origin. `unit` is what one stored unit of its value is worth, in fixed point. */
  errorOf({ mid }: Row, unit: number): number {
    const { precision, sizes, stateUnits, origin } = this;
    const offset = origin.reduce((sum, entry, j) => sum - mid[j] * entry, mid[mid.length - 1]);
    const row = exact(mid.with(-1, offset));
    const states = sizes.length;
    insist(magnitude(row, sizes) < 1e299, OVERFLOW);
    if (this.isExact) return 0;
    if (precision === "fixed") {
      const fromStates = magnitude(exact(row.mid.with(-1, 0)), stateUnits);
      insist(OUTWARD * (2 ** 31 * fromStates + magnitude(row, [])) < 2 ** 31 * unit, OVERFLOW);
      // A state loses half of its unit. A coefficient loses a quarter of the value's, a product one, and the constant half.
      return OUTWARD * (fromStates / 2 + (1.25 * states + 0.5) * unit);
    }
    const size = magnitude(row, sizes);
    const factors = [...row.mid, ...sizes].reduce((sum, entry) => sum + Math.abs(entry), 2 * states + 1);
    insist(size + factors < (precision === "f32" ? 1e37 : 1e300), OVERFLOW);
    // A term meets the rounding of its state, its coefficient, its product and the sums. Each factor may underflow.
    const underflow = factors * (precision === "f32" ? 2 ** -149 : 2 ** -1000);
    return OUTWARD * (states + 3) * ROUNDOFF[precision as "f64" | "f32"] * size + underflow;
  }
}
