// The ways to state a polyhedron, and their checks.
import {
  checkMatrix,
  checkVector,
  filled,
  type Inequalities,
  InputError,
  identity,
  type Matrix,
  type Size,
  scaled,
  times,
  type Vector,
} from "@polylaw/numerics";
import type { Integers } from "./cones/integers.js";

/** A x <= b and Ae x = be. `dimension` is needed only if there are no rows. */
export interface Constraints {
  readonly A?: Matrix;
  readonly b?: Vector;
  readonly Ae?: Matrix;
  readonly be?: Vector;
  /** Bounds on each coordinate, in which null means none. */
  readonly min?: readonly (number | null)[];
  readonly max?: readonly (number | null)[];
  readonly dimension?: number;
}

/** The hull of the vertices, plus any nonnegative sum of the rays, plus any sum of the lines. */
export interface Generators {
  readonly vertices: Matrix;
  readonly rays: Matrix;
  readonly lines: Matrix;
}

/**
 * A polyhedron as a cone in one more dimension. A constraint is the row [b, -a], a vertex is [1, x], and a direction
 * is [0, x]. The first `linear` rows are equalities or lines.
 */
export interface Description {
  readonly kind: "constraints" | "generators";
  readonly dimension: number;
  readonly rows: Matrix;
  readonly linear: number;
  readonly exactRows?: readonly Integers[];
}

function sizeOf(dimension: number | undefined): Size {
  if (dimension === undefined) throw new InputError("dimension", "is needed, since nothing else shows it");
  if (!Number.isInteger(dimension) || dimension < 1)
    throw new InputError("dimension", `must be 1 or more, not ${dimension}`);
  return [dimension, "coordinate"];
}

function homogeneous(first: number, rest: Vector, sign = 1): Vector {
  const row = new Array<number>(rest.length + 1);
  row[0] = first;
  for (let j = 0; j < rest.length; j++) row[j + 1] = sign * rest[j] + 0;
  return row;
}

/** The entries after the first, over a divisor. */
function tail(row: Vector, divisor = 1): Vector {
  const rest = new Array<number>(row.length - 1);
  for (let j = 0; j < rest.length; j++) rest[j] = row[j + 1] / divisor + 0;
  return rest;
}

const constraintRow = (a: Vector, b: number): Vector => homogeneous(b, a, -1);

export function describeConstraints({
  A = [],
  b = [],
  Ae = [],
  be = [],
  min,
  max,
  dimension,
}: Constraints): Description {
  const size = sizeOf(dimension ?? (A[0] ?? Ae[0] ?? min ?? max)?.length);
  checkMatrix("A", A, { columns: size });
  checkVector("b", b, [A.length, "row of A"]);
  checkMatrix("Ae", Ae, { columns: size });
  checkVector("be", be, [Ae.length, "row of Ae"]);
  const boundRows = (field: string, bounds: Constraints["min"], sign: number): Vector[] => {
    if (!bounds) return [];
    const finite = bounds.map((bound) => (bound === sign * Infinity ? null : bound));
    checkVector(
      field,
      finite.map((bound) => bound ?? 0),
      size,
    );
    return identity(size[0]).flatMap((axis, j) =>
      finite[j] === null ? [] : [constraintRow(scaled(axis, sign), sign * finite[j] + 0)],
    );
  };
  const rows = [
    ...Ae.map((row, i) => constraintRow(row, be[i])),
    ...A.map((row, i) => constraintRow(row, b[i])),
    ...boundRows("max", max, 1),
    ...boundRows("min", min, -1),
  ];
  return { kind: "constraints", dimension: size[0], rows, linear: Ae.length };
}

export function describeGenerators(given: Partial<Generators> & { readonly dimension?: number }): Description {
  const { rays = [], lines = [] } = given;
  const size = sizeOf(given.dimension ?? (given.vertices?.[0] ?? rays[0] ?? lines[0])?.length);
  // Directions alone make a cone at the origin.
  const vertices =
    given.vertices?.length || rays.length + lines.length === 0 ? (given.vertices ?? []) : [filled(size[0])];
  for (const [field, matrix] of Object.entries({ vertices, rays, lines }))
    checkMatrix(field, matrix, { columns: size });
  const rows = [
    ...[...lines, ...rays].map((direction) => homogeneous(0, direction)),
    ...vertices.map((vertex) => homogeneous(1, vertex)),
  ];
  return { kind: "generators", dimension: size[0], rows, linear: lines.length };
}

export const toInequalities = (rows: Matrix): Inequalities => ({
  A: rows.map((row) => tail(row, -1)),
  b: rows.map((row) => row[0] + 0),
});

/** One system, with each equality as two inequalities. */
export function withEqualities(inequalities: Inequalities, equalities: Inequalities): Inequalities {
  return {
    A: [...inequalities.A, ...equalities.A, ...times(equalities.A, -1)],
    b: [...inequalities.b, ...equalities.b, ...scaled(equalities.b, -1)],
  };
}

export function toGenerators(lines: Matrix, rows: Matrix): Generators {
  return {
    vertices: rows.filter((row) => row[0] > 0).map((row) => tail(row, row[0])),
    rays: rows.filter((row) => !(row[0] > 0)).map((row) => tail(row)),
    lines: lines.map((line) => tail(line)),
  };
}
