// The critical regions in their box's coordinates, with each input as a share of its largest size.
// A point is [t, 1], and a row holds where row . point <= 0.
import { type Controller, inputSizesOf, prepare, restOf } from "@polylaw/controller/internal";
import {
  BoxIndex,
  loosened,
  oneNorm,
  type Packed,
  type Polytope,
  pack,
  rowsIn,
  VertexSpace,
  type WorkLimit,
  worstExcess,
} from "@polylaw/geometry/internal";
import type { Gain } from "@polylaw/laws/internal";
import {
  addScaled,
  dot,
  entrywise,
  type Frame,
  filled,
  fromFrame,
  type Inequalities,
  largest,
  type Matrix,
  norm,
  scaled,
  TOLERANCE,
  toFrame,
  type Vector,
} from "@polylaw/numerics";
import type { Fault } from "../fault.js";

const slopeOf = (row: Vector): number => norm(row.slice(0, -1));

/** A box and a size for each input, against which tolerances are measured. */
export interface View {
  readonly frame: Frame;
  readonly units: Vector;
}

export class NormalisedLaw<Held extends Polytope = VertexSpace> {
  readonly optimum: Controller;
  readonly frame: Frame;
  readonly reach: number;
  readonly units: Vector;
  readonly space: Held;
  readonly boxIndex: BoxIndex;
  /** For each region, a row for each input. */
  readonly gains: readonly Matrix[];
  readonly origin: Vector;
  /** For each input, the optimum's steepest slope. */
  private readonly slopes: Vector;

  /** `Holding` is how the polytopes are held: by default, as their vertices. A view narrows the box and the sizes. */
  constructor(
    optimum: Controller,
    workLimit: WorkLimit,
    Holding?: new (dimension: number, workLimit: WorkLimit) => Held,
    view?: View,
  ) {
    const { partition, parameters, law, limits, problem } = prepare(optimum);
    this.optimum = optimum;
    this.frame = view?.frame ?? partition.frame;
    this.reach = partition.tolerance / 2;
    const sizes = inputSizesOf(optimum);
    // An input that is only the rounding of the others, and of its own bounds, is zero, and has no size of its own.
    this.units = sizes.map((size, i) => {
      const around = Math.min(largest(sizes), largest([limits.min[i], limits.max[i]]));
      return (size < TOLERANCE.cancelled * around ? around : size) || 1;
    });
    if (view) this.units = view.units.map((size, i) => Math.min(this.units[i], size || Infinity));
    this.space = new (Holding ?? VertexSpace)(parameters, workLimit) as Held;
    this.boxIndex = this.indexOf(law.regions);
    this.gains = law.regions.map((region) => this.gainOf(region));
    this.slopes = this.units.map((_, i) => this.gains.reduce((most, gain) => Math.max(most, slopeOf(gain[i])), 0));
    this.origin = [...toFrame(this.frame, restOf(problem)?.parameter ?? filled(parameters)), 1];
  }

  /** @deprecated Use `boxIndex`. */
  get atlas(): BoxIndex {
    return this.boxIndex;
  }

  packed(set: Inequalities): Packed {
    return pack(rowsIn(set, this.frame), this.frame.centre.length + 1);
  }

  indexOf(sets: readonly Inequalities[]): BoxIndex {
    const packed = sets.map((set) => this.packed(set));
    return new BoxIndex(packed, this.space, this.reach);
  }

  /** a x + b, over [t, 1]. */
  affine(a: Vector, b: number): number[] {
    return [...entrywise(a, this.frame.halfWidth), dot(a, this.frame.centre) + b];
  }

  /** The gain's rows are those of the given inputs. */
  gainOf({ F, g }: Gain, inputs: Vector = [...g.keys()]): Matrix {
    return F.map((row, i) => scaled(this.affine(row, g[i]), 1 / this.units[inputs[i]]));
  }

  /** Whether a gain is a region's, on the part of the space's polytope that is within tolerance of that region. */
  agrees(gain: Matrix, inputs: Vector, region: number, tolerance: number = TOLERANCE.sameLaw): boolean {
    const { space, reach, origin } = this;
    const set = this.boxIndex.sets[region];
    const differences = gain.map((row, i) => addScaled(row, -1, this.gains[region][inputs[i]]));
    // An offset at the origin, however small, would end convergence.
    const isAtOrigin = worstExcess(set.rows, origin) <= reach;
    if (isAtOrigin && differences.some((row) => !(Math.abs(dot(row, origin)) <= TOLERANCE.proof)) && this.holdsOrigin())
      return false;
    if (differences.every((row) => oneNorm(row) <= tolerance)) return true;
    if (!differences.flat().every(Number.isFinite)) return false;
    // A boundary is known only to within the membership tolerance, and over that distance two gains that meet there part.
    const both = pack(
      differences.flatMap((row, i) => {
        const parting = reach * Math.min(slopeOf(row), 2 * this.slopes[inputs[i]]);
        return [row, scaled(row, -1)].map((side) => loosened(side, parting));
      }),
    );
    return space.on(set, reach, () => space.broken(both, space.whole, tolerance).length === 0) ?? false;
  }

  private holdsOrigin(): boolean {
    const { space, origin } = this;
    const sides = origin.slice(0, -1).flatMap((entry, j) => {
      const row = origin.map((_, k) => Number(k === j)).with(-1, -entry);
      return [row, scaled(row, -1)];
    });
    return space.meets(pack(sides), TOLERANCE.proof);
  }

  faultAt(point: Vector, reason: string, isCertain = true): Fault {
    return { condition: "cover", reason, state: fromFrame(this.frame, point.slice(0, -1)), isCertain };
  }
}
