import { type Dual, findFacets, inscribeBall, maximizeEach, type Table, toHalfSpaces, toTable } from "@polylaw/kernels";
import {
  addScaled,
  combine,
  denoised,
  dot,
  dotSize,
  entrywise,
  filled,
  identity,
  largest,
  type Matrix,
  norm,
  range,
  scaled,
  times,
  unit,
  type Vector,
} from "./matrix.js";
import { columnScales } from "./scaling.js";
import { TOLERANCE } from "./tolerances.js";

/** The set A x <= b. */
export interface Inequalities {
  readonly A: Matrix;
  readonly b: Vector;
}

export const intersection = (...sets: readonly Inequalities[]): Inequalities => ({
  A: sets.flatMap(({ A }) => A),
  b: sets.flatMap(({ b }) => b),
});

/** "unresolved" means that the solver's answer failed the check of its residuals. */
export type LpAnswer =
  | { readonly status: "optimal"; readonly value: number; readonly point: Vector }
  | { readonly status: "infeasible" | "unbounded" | "unresolved" };

/** The coordinates t in which x = centre + halfWidth t. */
export interface Frame {
  readonly centre: Vector;
  readonly halfWidth: Vector;
}

export const fromFrame = ({ centre, halfWidth }: Frame, t: Vector): number[] =>
  addScaled(centre, 1, entrywise(t, halfWidth));

export function toFrame({ centre, halfWidth }: Frame, point: Vector): number[] {
  return centre.map((middle, j) => (point[j] - middle) / halfWidth[j]);
}

export function frameOfBox(min: Vector, max: Vector): Frame {
  return { centre: min.map((low, j) => low / 2 + max[j] / 2), halfWidth: min.map((low, j) => max[j] / 2 - low / 2) };
}

/** A set in a frame's coordinates, with rows of unit length. A row of zeros keeps only its bound's sign. */
export function inFrame({ A, b }: Inequalities, { centre, halfWidth }: Frame): Inequalities {
  const rows = A.map((row) => entrywise(row, halfWidth));
  const lengths = rows.map(norm);
  return {
    A: rows.map((row, i) => scaled(row, 1 / (lengths[i] || 1))),
    b: b.map((bound, i) => (lengths[i] > 0 ? (bound - dot(A[i], centre)) / lengths[i] : bound < 0 ? -1 : 1)),
  };
}

/** A frame that gives the coefficients a like size, for want of a bounding box. */
export function balancedFrame({ A, b }: Inequalities, dimension: number): Frame {
  const scales = columnScales(
    A.map((row, i) => [...row, b[i]]),
    dimension + 1,
  );
  return { centre: filled(dimension), halfWidth: scales.slice(0, dimension) };
}

/** Linear programs over one set, on the wasm kernel. Each answer is checked against its primal and dual residuals. */
export class LinearRegion {
  /** "thin": neither an interior nor a contradiction could be shown. */
  readonly kind: "solid" | "thin" | "empty";
  /** A point deep inside a solid set. */
  readonly inside: Vector;
  private readonly frame: Frame;
  private readonly set: Inequalities;
  private readonly halfSpaces: Table;
  private readonly start: Vector;

  constructor(set: Inequalities, dimension: number, frame: Frame = balancedFrame(set, dimension)) {
    this.frame = frame;
    this.set = inFrame(set, frame);
    this.halfSpaces = toHalfSpaces(this.set.A, this.set.b, dimension);
    const ball = inscribeBall(this.halfSpaces, 1);
    const margin = TOLERANCE.flat * (1 + largest(ball.centre));
    this.start = ball.centre;
    this.inside = fromFrame(frame, ball.centre);
    const solid = this.set.A.every((row, i) => this.set.b[i] - dot(row, ball.centre) > margin);
    this.kind = solid
      ? "solid"
      : ball.radius < -margin && this.isCombination(filled(dimension), ball)
        ? "empty"
        : "thin";
  }

  /** Whether a row passes so near the frame's centre, yet not through it, that the tolerances would blur it. */
  get hasFineDetail(): boolean {
    return this.set.b.some(
      (bound) => bound !== 0 && Math.abs(bound) < TOLERANCE.flat && this.frame.centre.every((entry) => entry === 0),
    );
  }

  /** Whether the held rows, under nonnegative multipliers, add up to the target. */
  private isCombination(target: Vector, { held, multipliers }: Dual): boolean {
    const sum = combine(
      multipliers,
      held.map((row) => this.set.A[row]),
      target.length,
    );
    const residual = largest(addScaled(sum, -1, target));
    return (
      residual <= TOLERANCE.sameRow * (1 + largest(multipliers)) &&
      multipliers.every((value) => value >= -TOLERANCE.sameRow)
    );
  }

  /** Whether a point in the frame breaks no row by more than is allowed. */
  private holds(point: Vector, allowed: number): boolean {
    const { columns, data } = this.halfSpaces;
    for (let start = 0; start < data.length; start += columns) {
      let value = 0;
      for (let j = 0; j < columns - 1; j++) value += data[start + j] * point[j];
      if (!(value - data[start + columns - 1] <= allowed)) return false;
    }
    return true;
  }

  /** Maximises each objective. */
  maximize(objectives: Matrix): LpAnswer[] {
    if (this.kind === "empty") return objectives.map(() => ({ status: "infeasible" }));
    const { A } = this.set;
    const directions = objectives.map((objective) => unit(entrywise(objective, this.frame.halfWidth)));
    return maximizeEach(this.halfSpaces, this.start, toTable(directions, this.start.length)).map(
      (climb, k): LpAnswer => {
        const { outcome, point } = climb;
        // A ray must not close on any row, but for the rounding of that row's own terms.
        const recedes = (ray: Vector): boolean =>
          A.every((row) => dot(row, ray) <= TOLERANCE.sameRow * dotSize(row, ray));
        if (outcome === "unbounded" && recedes(denoised(point))) return { status: "unbounded" };
        const allowed = TOLERANCE.sameRow * (1 + largest(point));
        if (outcome !== "optimal" || !this.holds(point, allowed) || !this.isCombination(directions[k], climb))
          return { status: "unresolved" };
        const optimum = fromFrame(
          this.frame,
          point.map((entry) => (Math.abs(entry) < 10 * Number.EPSILON * largest(point) ? 0 : entry)),
        );
        return { status: "optimal", value: dot(objectives[k], optimum), point: optimum };
      },
    );
  }

  /** The least and greatest value of the given coordinates: infinite if unbounded, and NaN if unresolved. */
  bounds(coordinates: readonly number[] = range(this.start.length)): { min: number[]; max: number[] } {
    const all = identity(this.start.length);
    const axes = coordinates.map((j) => all[j]);
    const reach = this.maximize([...axes, ...times(axes, -1)]).map((answer) =>
      answer.status === "optimal" ? answer.value : answer.status === "unbounded" ? Infinity : NaN,
    );
    return { min: scaled(reach.slice(axes.length), -1), max: reach.slice(0, axes.length) };
  }

  /** The indices of the irredundant rows of a solid set. */
  facets(): number[] {
    return findFacets(this.halfSpaces, this.start);
  }
}

/** A region in the frame of its own bounding box, where it has one, so that tolerances are shares of its size. */
export function fittedRegion(set: Inequalities, dimension: number): LinearRegion {
  const rough = balancedFrame(set, dimension);
  const region = new LinearRegion(set, dimension, rough);
  if (region.kind === "empty") return region;
  const { min, max } = region.bounds();
  const box = frameOfBox(min, max);
  // A side that is lost in the rounding of its own position would magnify that rounding.
  const fits = box.halfWidth.map(
    (half, j) => half < Infinity && half > 1e-4 * Math.abs(box.centre[j]) && (region.kind === "solid" || half > 0),
  );
  if (region.kind === "thin" && !fits.every(Boolean)) return region;
  return new LinearRegion(set, dimension, {
    centre: fits.map((fit, j) => (fit && Math.abs(box.centre[j]) > 2 * box.halfWidth[j] ? box.centre[j] : 0)),
    halfWidth: fits.map((fit, j) => (fit ? box.halfWidth[j] : rough.halfWidth[j])),
  });
}
