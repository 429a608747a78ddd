// How a law's numbers are held at a precision, and the most that this changes a row's value.
//
// In fixed point a real is a 32-bit count of some unit, and a product is the high word of the 64-bit one. Each state has
// a unit, and so has each family of rows whose values are compared. That unit keeps the sum of a row's terms under 2^30
// for every state in the box, which the routine tests first, so nothing can overflow.

import type { Partition } from "@polylaw/geometry";
import {
  dot,
  dotSize,
  InfeasibleError,
  InputError,
  type Matrix,
  norm,
  scaled,
  TOLERANCE,
  type Vector,
} from "@polylaw/numerics";
import { type InputBounds, pinnedValues, show } from "@polylaw/problem/internal";

const PRECISIONS = ["f64", "f32", "fixed"] as const;
export type Precision = (typeof PRECISIONS)[number];

/** The box around a domain, and how far outside it a state counts as inside. */
export type Scale = Pick<Partition, "frame" | "tolerance">;

const ROUNDOFF = { f64: 2 ** -53, f32: 2 ** -24 };
/** Above any value that a routine meets. */
const HUGE = { f64: 1e300, f32: 1e37, fixed: 2 ** 31 - 1 };
/** Within this range, f32 cannot overflow in a row, and what it loses to underflow is far below its rounding. */
const F32_RANGE = 1e18;
/** An f64 module turns away a state whose square is larger, since its products could overflow. */
export const LARGEST_SQUARE = 1e100;
const WORD = 2 ** 32;

export function checkPrecision(precision: Precision | undefined): void {
  if (precision !== undefined && !PRECISIONS.includes(precision))
    throw new InputError("precision", `must be f64, f32 or fixed, not ${show(precision)}`);
}

export const cannotHold = (precision: Precision, reason: string): InfeasibleError =>
  new InfeasibleError(`${precision} cannot hold this law: ${reason}`);

const powerAbove = (value: number): number => 2 ** Math.ceil(Math.log2(value));

export class Arithmetic {
  readonly precision: Precision;
  readonly scale: Scale;
  readonly huge: number;
  /** What one stored unit is worth. In floating point, one. */
  readonly stateUnits: Vector;
  readonly inputUnits: Vector;
  /** The most by which a state's computed distance from a plane is wrong, in the frame. */
  readonly blur: number;
  /** For each input, the most by which a gain's computed value is wrong. */
  readonly gainErrors: Vector;
  /** The most that each entry of [x; 1] can be. */
  private readonly extent: Vector;
  /** What one stored unit of a distance from a plane is worth. */
  readonly planeUnit: number;

  /** `gains` has, for each input, all of its rows [F, g]; and `limits` its bounds. */
  constructor(
    precision: Precision,
    scale: Scale,
    gains: readonly Matrix[],
    limits: Omit<InputBounds, "fallback"> = { min: [], max: [] },
  ) {
    const pinned = pinnedValues(limits);
    const { centre, halfWidth } = scale.frame;
    const reaches = halfWidth.map((half, j) => Math.abs(centre[j]) + 1.01 * half);
    this.precision = precision;
    this.scale = scale;
    this.huge = HUGE[precision];
    this.extent = [...reaches, 1];
    this.stateUnits = reaches.map((reach) => (precision === "fixed" ? powerAbove(reach) / 2 ** 31 : 1));
    for (const reach of reaches) this.checkRange(reach, "a state");
    if (!(dot(reaches, reaches) < LARGEST_SQUARE))
      throw cannotHold(precision, "its states reach past 1e50; change the units");

    // A plane's normal has unit length in the frame, and its offset is at most one more than the rest can reach.
    const sizeOver = (sizes: Vector): number => 2 * norm(sizes.map((size, j) => size / halfWidth[j])) + 1;
    // A slab's two sides are compared with one value, which takes twice the range.
    this.planeUnit = this.unitOfSize(2 * sizeOver(this.fullScale));
    this.blur = this.errorOfSize(sizeOver(reaches), this.planeUnit);
    if (precision !== "f64" && this.blur > TOLERANCE.boundaryRounding)
      throw cannotHold(precision, "its domain is too narrow for its distance from the origin; shift the states");
    // A pinned input is clipped to its value, so its gains, which may be only rounding, give neither its size nor its error.
    this.inputUnits = gains.map((rows, i) => {
      // Clipping can also make an input larger than any gain.
      const least = pinned[i] === undefined ? Math.max(0, limits.min[i] ?? 0, -(limits.max[i] ?? 0)) : pinned[i] || 1;
      // So can the fallback, at a level that no region has.
      const constants = [least, ...(limits.levels?.[i] ?? [])].map((value) => [...scaled(reaches, 0), value]);
      return this.unitOf([...rows, ...constants], "an input");
    });
    this.gainErrors = gains.map((rows, i) =>
      pinned[i] === undefined
        ? rows.reduce((most, row) => Math.max(most, this.errorOf(row, this.inputUnits[i])), 0)
        : 0,
    );
  }

  /** The most that each stored state can stand for. */
  get fullScale(): Vector {
    return this.precision === "fixed" ? this.stateUnits.map((unit) => unit * 2 ** 31) : this.extent.slice(0, -1);
  }

  private checkRange(size: number, what: string): void {
    const limit = this.precision === "f32" ? F32_RANGE : 1e250;
    if (this.precision !== "f64" && !(size < limit && (size === 0 || size > 1 / limit)))
      throw cannotHold(
        this.precision,
        `${what} is of the size ${size.toPrecision(2)}, which is out of its range; change the units`,
      );
  }

  private unitOfSize(size: number): number {
    return this.precision === "fixed" ? powerAbove(1.001 * (size || 1)) / 2 ** 30 : 1;
  }

  /**
   * In floating point, each term meets the rounding of the state, of its coefficient, of its product, and of the sums.
   * In fixed point it loses a quarter of a unit to each of the first two, and one to the product.
   */
  private errorOfSize(size: number, unit: number): number {
    const states = this.stateUnits.length;
    return this.precision === "fixed"
      ? (1.5 * states + 0.5) * unit
      : 1.01 * (states + 3) * ROUNDOFF[this.precision] * size;
  }

  /** The unit for a family of rows over [x; 1]. */
  unitOf(rows: Matrix, what: string): number {
    const sizes = [...this.fullScale, 1];
    return this.unitOfTerms(
      rows.reduce((most, row) => Math.max(most, dotSize(row, sizes)), 0),
      what,
    );
  }

  /** The unit for values whose terms add up to a size. */
  unitOfTerms(size: number, what: string): number {
    this.checkRange(size, what);
    return this.unitOfSize(size);
  }

  errorOf(row: Vector, unit: number): number {
    return this.errorOfSize(dotSize(row, this.extent), unit);
  }

  /** The stored factor of a product of some states, for a result in the unit. */
  factor(value: number, states: readonly number[], unit: number): number {
    if (this.precision !== "fixed") return this.precision === "f32" ? Math.fround(value) : value;
    return Math.round(states.reduce((factor, j) => factor * this.stateUnits[j] * WORD, value / unit)) + 0;
  }

  stored(row: Vector, unit: number): number[] {
    return row.map((entry, j) => this.factor(entry, j < this.stateUnits.length ? [j] : [], unit));
  }

  /** A row whose value is the distance above it. One that passes far from the box is brought nearer. */
  nearPlane(row: Vector): number[] {
    const furthest = dotSize(row.slice(0, -1), this.extent) + 1;
    return row.with(-1, Math.min(Math.max(row[row.length - 1], -furthest), furthest));
  }

  plane(row: Vector): number[] {
    return this.stored(this.nearPlane(row), this.planeUnit);
  }

  /** The tolerance, and some blurs. */
  slack(blurs: number, tolerances = 1): number {
    return tolerances * this.scale.tolerance + blurs * this.blur;
  }

  /** The nearest stored value that is at least the given one; or, for a sign of -1, at most. */
  rounded(value: number, unit: number, sign: 1 | -1): number {
    if (this.precision === "fixed")
      return Math.min(Math.max(sign * Math.ceil((sign * value) / unit), -this.huge), this.huge) + 0;
    const near = this.factor(value, [], 1);
    if (sign * near >= sign * value || !Number.isFinite(near)) return near;
    return Math.fround(near + sign * Math.max(Math.abs(near) * 1.2 * ROUNDOFF.f32, 2 ** -149));
  }

  distance(value: number): number {
    return this.rounded(value, this.planeUnit, value < 0 ? -1 : 1);
  }

  /** Each state's least and greatest stored value. */
  get box(): [number, number][] {
    const { centre, halfWidth } = this.scale.frame;
    const halves = scaled(halfWidth, 1 + this.slack(2));
    return centre.map((middle, j) => [
      this.rounded(middle - halves[j], this.stateUnits[j], -1),
      this.rounded(middle + halves[j], this.stateUnits[j], 1),
    ]);
  }
}
