import {
  addScaled,
  apply,
  checkMatrix,
  checkVector,
  combine,
  combineCleanly,
  dotSize,
  filled,
  type Inequalities,
  InputError,
  identity,
  type JobOptions,
  largest,
  type Matrix,
  norm,
  range,
  runJob,
  type Size,
  scaled,
  TOLERANCE,
  times,
  transpose,
  type Vector,
  type Watch,
} from "@polylaw/numerics/internal";
import { neighbouringRows } from "./cones/incidence.js";
import {
  type Constraints,
  type Description,
  describeConstraints,
  describeGenerators,
  type Generators,
  toInequalities,
} from "./description.js";
import { triangulate, volume } from "./faces.js";
import { eliminateColumn, growth } from "./fourier-motzkin.js";
import { isHullQuicker, Queries, type Support } from "./queries.js";

/** A projection that would add more rows than this first finds out which facets meet. */
const FEW_ROWS = 3000;

/** A x <= b and Ae x = be, with no row to spare. */
export interface Facets extends Inequalities {
  readonly Ae: Matrix;
  readonly be: Vector;
}

/**
 * A closed convex polyhedron, which may be empty, flat or unbounded. It never changes, and converts between its two
 * representations only when it must.
 */
export class Polyhedron {
  /** The number of coordinates. */
  readonly ambientDimension: number;
  readonly #queries: Queries;

  private constructor(description: Description) {
    this.ambientDimension = description.dimension;
    this.#queries = new Queries(description);
  }

  static fromConstraints(constraints: Constraints): Polyhedron {
    return new Polyhedron(describeConstraints(constraints));
  }

  /** Rays or lines with no vertex make a cone at the origin. */
  static fromGenerators(generators: Partial<Generators> & { readonly dimension?: number }): Polyhedron {
    return new Polyhedron(describeGenerators(generators));
  }

  /** @internal */
  static fromDescription(description: Description): Polyhedron {
    return new Polyhedron(description);
  }

  get #size(): Size {
    return [this.ambientDimension, "coordinate"];
  }

  #sameSpace(other: Polyhedron): void {
    if (other.ambientDimension !== this.ambientDimension) {
      throw new InputError(
        "other",
        `has ${other.ambientDimension} coordinates, and this polyhedron has ${this.ambientDimension}`,
      );
    }
  }

  #cut({ A, b }: Inequalities): Polyhedron {
    return Polyhedron.fromConstraints({ A, b, dimension: this.ambientDimension });
  }

  /** The extreme points and rays, and a basis of the lines. If there are lines, the points are one on each least face. */
  generators(options?: JobOptions): Generators {
    return runJob(options, (watch) => ({ ...this.#queries.conversion(watch).generators() }));
  }

  /** The irredundant constraints. Those of an empty set are the one row 0 <= -1. */
  facets(options?: JobOptions): Facets {
    return runJob(options, (watch) => {
      const { lp, description } = this.#queries;
      if (lp?.kind === "solid" && !isHullQuicker(description.rows.length, description.dimension))
        return { ...toInequalities(lp.facets().map((i) => description.rows[i])), Ae: [], be: [] };
      if (lp?.kind === "empty") return { A: [filled(this.ambientDimension)], b: [-1], Ae: [], be: [] };
      const { facets, equalities } = this.#queries.conversion(watch).constraints();
      return { ...facets, Ae: equalities.A, be: equalities.b };
    });
  }

  /** The dimension of the affine hull: -1 if the set is empty. */
  dimension(options?: JobOptions): number {
    return runJob(options, (watch) => {
      const { lp } = this.#queries;
      if (lp) return lp.kind === "solid" ? this.ambientDimension : -1;
      return this.#queries.conversion(watch).dimension();
    });
  }

  isEmpty(options?: JobOptions): boolean {
    const { kind, rows } = this.#queries.description;
    return kind === "generators" ? !rows.some((row) => row[0] > 0) : this.dimension(options) < 0;
  }

  isBounded(options?: JobOptions): boolean {
    const { min, max } = this.bounds(options);
    return !min.includes(-Infinity) && !max.includes(Infinity);
  }

  /** The smallest box around the set. */
  bounds(options?: JobOptions): { min: Vector; max: Vector } {
    return runJob(options, (watch) => {
      const axes = identity(this.ambientDimension);
      const values = this.#queries.supports([...axes, ...times(axes, -1)], watch).map(({ value }) => value);
      return { min: scaled(values.slice(axes.length), -1), max: values.slice(0, axes.length) };
    });
  }

  support(direction: Vector, options?: JobOptions): Support {
    return runJob(options, (watch) => {
      checkVector("direction", direction, this.#size);
      return this.#queries.supports([direction], watch)[0];
    });
  }

  /** The largest ball inside, or null if the set is empty. A flat set gives radius 0, and a point inside its hull. */
  chebyshevCentre(options?: JobOptions): { centre: Vector; radius: number } | null {
    return runJob(options, (watch) => {
      const dimension = this.dimension(watch);
      if (dimension < 0) return null;
      const innerPoint = (): Vector => {
        if (this.#queries.lp) return this.#queries.lp.inside;
        const { vertices, rays } = this.generators(watch);
        return combine(
          [...filled(vertices.length, 1 / vertices.length), ...filled(rays.length, 1)],
          [...vertices, ...rays],
        );
      };
      if (dimension < this.ambientDimension) return { centre: innerPoint(), radius: 0 };
      const { A, b } = this.#queries.inequalities(watch);
      const balls = Polyhedron.fromConstraints({
        A: A.map((row) => [...row, norm(row)]),
        b,
        min: [...filled(dimension, -Infinity), 0],
      });
      const { value, point } = balls.support([...filled(dimension), 1], watch);
      return { centre: point?.slice(0, -1) ?? innerPoint(), radius: value };
    });
  }

  /** Whether a point or a whole polyhedron lies inside, but for rounding. */
  contains(other: Vector | Polyhedron, options?: JobOptions): boolean {
    return runJob(options, (watch) => {
      if (other instanceof Polyhedron) this.#sameSpace(other);
      else checkVector("point", other, this.#size);
      const inner = other instanceof Polyhedron ? other : Polyhedron.fromGenerators({ vertices: [other] });
      const { A, b } = this.#queries.inequalities(watch);
      // Rows that were computed from vertices carry the rounding of those vertices.
      const computed = this.#queries.description.kind === "generators";
      const extent = transpose(computed ? this.#queries.generators(watch).vertices : [], this.ambientDimension).map(
        largest,
      );
      return inner.#queries.supports(A, watch).every(({ value, point }, i) => {
        return value - b[i] <= (point ? TOLERANCE.sameRow * (dotSize(A[i], point) + dotSize(A[i], extent)) : 0);
      });
    });
  }

  intersect(other: Polyhedron, options?: JobOptions): Polyhedron {
    return runJob(options, (watch) => {
      this.#sameSpace(other);
      const [first, second] = [this.#queries.inequalities(watch), other.#queries.inequalities(watch)];
      return this.#cut({ A: [...first.A, ...second.A], b: [...first.b, ...second.b] });
    });
  }

  /** The set of M x + offset, for x in this one. */
  image(M: Matrix, offset: Vector = filled(M.length), options?: JobOptions): Polyhedron {
    return runJob(options, (watch) => {
      checkMatrix("M", M, { columns: this.#size });
      checkVector("offset", offset, [M.length, "row of M"]);
      const { vertices, rays, lines } = this.#queries.generators(watch);
      const columns = transpose(M, this.ambientDimension);
      const map = (points: Matrix, shift: Vector): Matrix =>
        points.map((point) => combineCleanly(point, columns, shift));
      const zero = filled(M.length);
      return Polyhedron.fromGenerators({
        vertices: map(vertices, offset),
        rays: map(rays, zero),
        lines: map(lines, zero),
        dimension: M.length,
      });
    });
  }

  /** The set of x for which M x + offset is in this one. */
  preimage(M: Matrix, offset: Vector = filled(M.length), options?: JobOptions): Polyhedron {
    return runJob(options, (watch) => {
      checkMatrix("M", M, { rows: this.#size });
      checkVector("offset", offset, this.#size);
      const { A, b } = this.#queries.inequalities(watch);
      const dimension = M[0].length;
      return Polyhedron.fromConstraints({
        A: A.map((row) => combineCleanly(row, M, filled(dimension))),
        b: apply(A, offset).map((shift, i) => cleanDifference(b[i], shift)),
        dimension,
      });
    });
  }

  /** The shadow on the given coordinates, in that order, counted from 0. */
  project(coordinates: readonly number[], options?: JobOptions): Polyhedron {
    return runJob(options, (watch) => {
      const all = range(this.ambientDimension);
      if (
        coordinates.length === 0 ||
        new Set(coordinates).size < coordinates.length ||
        !coordinates.every((j) => all.includes(j))
      ) {
        throw new InputError("coordinates", `must be one or more different indices from 0 to ${all.length - 1}`);
      }
      watch.check();
      if (!this.#queries.lp)
        return this.image(
          coordinates.map((j) => identity(all.length)[j]),
          undefined,
          watch,
        );
      const { A, b } = this.facets(watch);
      const [column] = all.filter((j) => !coordinates.includes(j)).sort((j, k) => growth(A, j) - growth(A, k));
      if (column === undefined)
        return Polyhedron.fromConstraints({
          A: A.map((row) => coordinates.map((j) => row[j])),
          b,
          dimension: all.length,
        });
      let neighbours: number[][] | undefined;
      if (growth(A, column) > FEW_ROWS && this.isBounded(watch)) {
        const skeleton = this.#cut({ A, b }).#queries.conversion(watch).skeleton();
        neighbours = neighbouringRows(skeleton.facetsOfPoint, A.length, Math.min(2, all.length - 1));
      }
      const shadow = Polyhedron.fromConstraints({
        ...eliminateColumn({ A, b }, column, neighbours),
        dimension: all.length - 1,
      });
      return shadow.project(
        coordinates.map((j) => (j > column ? j - 1 : j)),
        watch,
      );
    });
  }

  /** Every sum of a point of this set and a point of the other. */
  minkowskiSum(other: Polyhedron, options?: JobOptions): Polyhedron {
    return runJob(options, (watch) => {
      this.#sameSpace(other);
      const [first, second] = [this.generators(watch), other.generators(watch)];
      const vertices = first.vertices.flatMap((vertex) =>
        second.vertices.map((shift) => combineCleanly([1], [shift], vertex)),
      );
      const directions =
        vertices.length === 0
          ? {}
          : { rays: [...first.rays, ...second.rays], lines: [...first.lines, ...second.lines] };
      return Polyhedron.fromGenerators({ vertices, ...directions, dimension: this.ambientDimension });
    });
  }

  /** The points that stay in this set when any point of the other is added. */
  pontryaginDifference(other: Polyhedron, options?: JobOptions): Polyhedron {
    return runJob(options, (watch) => {
      this.#sameSpace(other);
      if (other.isEmpty(watch)) return this.#cut({ A: [], b: [] });
      const { A, b } = this.#queries.inequalities(watch);
      const supports = other.#queries.supports(A, watch);
      if (supports.some(({ point }) => !point)) return Polyhedron.fromGenerators({ dimension: this.ambientDimension });
      const bounds = b.map((bound, i) => cleanDifference(bound, supports[i].value));
      const rest = this.#cut({ A, b: bounds });
      if (!rest.isEmpty(watch)) return rest;
      // Rounding alone must not empty a flat result.
      const terms = supports.map(({ point }, i) => Math.abs(b[i]) + dotSize(A[i], point ?? []));
      return this.#cut({ A, b: addScaled(bounds, TOLERANCE.cancelled, terms) });
    });
  }

  /** What is left outside the others, as closed pieces of this set's dimension that share no interior. */
  difference(others: Polyhedron | readonly Polyhedron[], options?: JobOptions): Polyhedron[] {
    return runJob(options, (watch) => {
      let pieces: Polyhedron[] = this.isEmpty(watch) ? [] : [this];
      for (const other of [others].flat()) pieces = pieces.flatMap((piece) => piece.#without(other, watch));
      return pieces;
    });
  }

  #without(other: Polyhedron, watch: Watch): Polyhedron[] {
    watch.check();
    const dimension = this.dimension(watch);
    if (this.intersect(other, watch).dimension(watch) < dimension) return [this];
    const { A, b } = other.#queries.inequalities(watch);
    const pieces: Polyhedron[] = [];
    let rest: Polyhedron = this;
    A.forEach((row, i) => {
      const inside = this.#cut({ A: [row], b: [b[i]] });
      if (inside.contains(rest, watch)) return;
      pieces.push(rest.intersect(this.#cut({ A: [scaled(row, -1)], b: [-b[i]] }), watch));
      rest = rest.intersect(inside, watch);
    });
    return pieces;
  }

  /** Simplices that fill a bounded set, each as its `dimension() + 1` vertices. */
  triangulate(options?: JobOptions): Matrix[] {
    return runJob(options, (watch) => {
      const { skeleton, dimension, generators } = this.#queries.conversion(watch);
      const { rays, lines } = generators();
      if (rays.length + lines.length > 0)
        throw new InputError("polyhedron", "is unbounded, so it has no triangulation");
      return dimension() < 0 ? [] : triangulate(skeleton(), dimension(), watch);
    });
  }

  /** 0 if the set is empty or flat, and otherwise Infinity if it is unbounded. */
  volume(options?: JobOptions): number {
    return runJob(options, (watch) => {
      const { skeleton, dimension, generators } = this.#queries.conversion(watch);
      const { rays, lines } = generators();
      if (dimension() < this.ambientDimension) return 0;
      return rays.length + lines.length > 0 ? Infinity : volume(skeleton(), watch);
    });
  }
}

/** a - b, which is zero if it is only rounding. */
const cleanDifference = (a: number, b: number): number => combineCleanly([-1], [[b]], [a])[0];
