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
import type { Whole } from "./cones/integers.js";
import { type Description, type Generators, toGenerators, toInequalities } from "./description.js";

/** The vertices of a bounded polyhedron, and the facets that each lies on. Twins that differ by rounding are both here. */
export interface Skeleton {
  readonly points: Matrix;
  readonly facetsOfPoint: IndexLists;
  /** Each point as [w, w x], if it is known exactly. */
  readonly exactPoints?: readonly Whole[];
}

/** Its parts are worked out when they are first asked for, since most callers want one description alone. */
export interface Conversion {
  generators(): Generators;
  constraints(): { readonly facets: Inequalities; readonly equalities: Inequalities };
  /** Of the affine hull: -1 if empty. */
  dimension(): number;
  skeleton(): Skeleton;
}

function once<T>(work: () => T): () => T {
  let result: T | undefined;
  return () => {
    result ??= work();
    return result;
  };
}

const emptySet = (dimension: number): Conversion => ({
  generators: () => ({ vertices: [], rays: [], lines: [] }),
  constraints: () => ({ facets: { A: [filled(dimension)], b: [-1] }, equalities: { A: [], b: [] } }),
  dimension: () => -1,
  skeleton: () => ({ points: [], facetsOfPoint: [] }),
});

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
  let size = 0;
  for (let j = 1; j < row.length; j++) size = Math.max(size, Math.abs(row[j]));
  const result = row.slice();
  for (let j = 0; j < row.length; j++) result[j] = row[j] / size + 0;
  return result;
}

function checkRange(...matrices: Matrix[]): void {
  if (!matrices.every((matrix) => Number.isFinite(largestEntry(matrix))))
    throw new NumericalError("the polyhedron's numbers are too large for f64");
}

function fromConstraints(given: Description, watch: Watch): Conversion {
  const { dimension, linear } = given;
  // The cone needs one more row: its first coordinate is not negative.
  const horizon = given.rows.length;
  const rows = given.rows.concat([[1, ...filled(dimension)]]);
  const exactRows = given.exactRows && [...given.exactRows, rows[horizon].map(BigInt)];
  const found = enumerate({ dimension: dimension + 1, rows, equalities: linear, exactRows }, watch);
  if (found.incidence.every((on) => on.includes(horizon))) return emptySet(dimension);

  const all = found.rays.map((ray, i) => (found.incidence[i].includes(horizon) ? tidy(ray.with(0, 0)) : ray));
  const generators = toGenerators(
    found.lines.map(tidy),
    found.distinct.map((i) => all[i]),
  );
  checkRange(generators.vertices, generators.rays);
  const essential = once(() => essentialRows({ ...given, rows }, found));
  return {
    generators: () => generators,
    constraints: once(() => {
      const { linearRows, kept, raysOfRow } = essential();
      // A row that touches no vertex bounds only the cone, not the polyhedron.
      const facets = kept.filter((row) => raysOfRow[row].some((i) => all[i][0] > 0));
      return { facets: toInequalities(facets.map((i) => rows[i])), equalities: toInequalities(linearRows) };
    }),
    dimension: () => dimension - essential().linearRows.length,
    skeleton: once(() => {
      const isFacet = new Set(essential().kept);
      return {
        points: toGenerators([], all).vertices,
        facetsOfPoint: found.incidence.map((on) => on.filter((row) => isFacet.has(row))),
        exactPoints: found.exactRays,
      };
    }),
  };
}

function fromGenerators(given: Description, watch: Watch): Conversion {
  const { dimension, rows, linear, exactRows } = given;
  if (!rows.some((row) => row[0] > 0)) return emptySet(dimension);
  // The valid constraints form a cone, whose rays are the facets.
  const found = enumerate({ dimension: dimension + 1, rows, equalities: linear, exactRows }, watch);
  const touching = found.distinct.filter((i) => found.incidence[i].some((row) => rows[row][0] > 0));
  const facets = toInequalities(touching.map((i) => tidy(found.rays[i])));
  checkRange(facets.A, [facets.b]);
  const essential = once(() => essentialRows(given, found));
  const generators = once(() => {
    const { linearRows, kept } = essential();
    const result = toGenerators(
      linearRows,
      kept.map((i) => rows[i]),
    );
    checkRange(result.vertices, result.rays);
    return result;
  });
  return {
    generators,
    constraints: once(() => ({ facets, equalities: toInequalities(found.lines.map(tidy)) })),
    dimension: () => dimension - found.lines.length,
    skeleton: once(() => {
      const { kept, raysOfRow } = essential();
      return {
        points: generators().vertices,
        facetsOfPoint: kept.map((i) => raysOfRow[i]),
        exactPoints: exactRows && kept.map((i) => exactRows[i]),
      };
    }),
  };
}

export const convert = (description: Description, watch: Watch): Conversion =>
  (description.kind === "constraints" ? fromConstraints : fromGenerators)(description, watch);
