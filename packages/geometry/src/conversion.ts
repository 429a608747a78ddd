// From either description of a polyhedron to both, with nothing redundant.
import {
  entrywise,
  filled,
  type Inequalities,
  largest,
  largestEntry,
  type Matrix,
  NumericalError,
  norm,
  orthogonalPart,
  range,
  scaled,
  unit,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import { type Enumeration, enumerate } from "./cones/enumerate.js";
import { facetRows, type IndexLists, invert, pointedDimension } from "./cones/incidence.js";
import type { Integers } from "./cones/integers.js";
import { type Description, type Generators, toGenerators, toInequalities } from "./description.js";

/** The vertices of a bounded polyhedron, and the facets that each lies on. Twins that differ by rounding are both here. */
export interface Skeleton {
  readonly points: Matrix;
  readonly facetsOfPoint: IndexLists;
  /** Each point as [w, w x], if it is known exactly. */
  readonly exactPoints?: readonly Integers[];
}

export interface Conversion extends Generators {
  /** Of the affine hull: -1 if empty. */
  readonly dimension: number;
  readonly facets: Inequalities;
  readonly equalities: Inequalities;
  readonly skeleton: Skeleton;
}

function emptySet(dimension: number): Conversion {
  const contradiction = { A: [filled(dimension)], b: [-1] };
  return {
    dimension: -1,
    vertices: [],
    rays: [],
    lines: [],
    facets: contradiction,
    equalities: { A: [], b: [] },
    skeleton: { points: [], facetsOfPoint: [] },
  };
}

function mostIndependent(rows: Matrix, count: number, scales: Vector): Matrix {
  let rests: Matrix = rows.map((row) => unit(entrywise(row, scales)));
  return range(count).map(() => {
    const lengths = rests.map(norm);
    const best = lengths.indexOf(largest(lengths));
    const axis = unit(rests[best]);
    rests = rests.map((rest, i) => (i === best ? scaled(rest, 0) : orthogonalPart(rest, [axis])));
    return rows[best];
  });
}

/** The given rows that matter: a basis of those that hold with equality, and the indices of those that give facets. */
function essentialRows(
  { rows, linear, dimension }: Description,
  found: Enumeration,
): { linearRows: Matrix; kept: number[]; raysOfRow: IndexLists } {
  const raysOfRow = invert(found.incidence, rows.length);
  const tight = rows.filter((_, i) => i < linear || raysOfRow[i].length === found.rays.length);
  const count = tight.length === 0 ? 0 : dimension + 1 - found.lines.length - pointedDimension(found.incidence);
  return {
    linearRows: mostIndependent(tight, count, found.scales),
    kept: facetRows(found.incidence, raysOfRow, linear),
    raysOfRow,
  };
}

/** Scales a homogeneous row so that its largest entry after the first is one. */
function tidy(row: Vector): Vector {
  const size = largest(row.slice(1));
  return row.map((entry) => entry / size + 0);
}

function fromConstraints(given: Description, watch: Watch): Conversion {
  const { dimension, linear } = given;
  // The cone needs one more row: its first coordinate is not negative.
  const horizon = given.rows.length;
  const rows = [...given.rows, [1, ...filled(dimension)]];
  const exactRows = given.exactRows && [...given.exactRows, rows[horizon].map(BigInt)];
  const found = enumerate({ dimension: dimension + 1, rows, equalities: linear, exactRows }, watch);
  const generators = found.rays.map((ray, i) =>
    found.incidence[i].includes(horizon) ? tidy([0, ...ray.slice(1)]) : ray,
  );
  if (found.incidence.every((on) => on.includes(horizon))) return emptySet(dimension);

  const { linearRows, kept, raysOfRow } = essentialRows({ ...given, rows }, found);
  // A row that touches no vertex bounds only the cone, not the polyhedron.
  const facets = kept.filter((row) => raysOfRow[row].some((i) => generators[i][0] > 0));
  const isFacet = new Set(kept);
  return {
    dimension: dimension - linearRows.length,
    ...toGenerators(
      found.lines.map(tidy),
      found.distinct.map((i) => generators[i]),
    ),
    facets: toInequalities(facets.map((i) => rows[i])),
    equalities: toInequalities(linearRows),
    skeleton: {
      points: toGenerators([], generators).vertices,
      facetsOfPoint: found.incidence.map((on) => on.filter((row) => isFacet.has(row))),
      exactPoints: found.exactRays,
    },
  };
}

function fromGenerators(given: Description, watch: Watch): Conversion {
  const { dimension, rows, linear, exactRows } = given;
  if (!rows.some((row) => row[0] > 0)) return emptySet(dimension);
  // The valid constraints form a cone, whose rays are the facets.
  const found = enumerate({ dimension: dimension + 1, rows, equalities: linear, exactRows }, watch);
  const { linearRows, kept, raysOfRow } = essentialRows(given, found);
  const generators = toGenerators(
    linearRows,
    kept.map((i) => rows[i]),
  );
  const facets = found.distinct.filter((i) => found.incidence[i].some((row) => rows[row][0] > 0));
  return {
    dimension: dimension - found.lines.length,
    ...generators,
    facets: toInequalities(facets.map((i) => tidy(found.rays[i]))),
    equalities: toInequalities(found.lines.map(tidy)),
    skeleton: {
      points: generators.vertices,
      facetsOfPoint: kept.map((i) => raysOfRow[i]),
      exactPoints: exactRows && kept.map((i) => exactRows[i]),
    },
  };
}

export function convert(description: Description, watch: Watch): Conversion {
  const result = (description.kind === "constraints" ? fromConstraints : fromGenerators)(description, watch);
  const numbers = [result.vertices, result.rays, result.facets.A, [result.facets.b]];
  if (!numbers.every((matrix) => Number.isFinite(largestEntry(matrix))))
    throw new NumericalError("the polyhedron's numbers are too large for f64");
  return result;
}
