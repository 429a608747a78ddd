// Fits all the gains at once, so that neighbours agree where they meet.

import { simplicesOf, type VertexSpace } from "@polylaw/geometry/internal";
import {
  add,
  addScaled,
  apply,
  combine,
  congruence,
  dot,
  eliminate,
  filled,
  identity,
  LimitError,
  largest,
  largestEntry,
  type Matrix,
  NumericalError,
  REDUCTION_TOLERANCE,
  range,
  scaled,
  solveLinear,
  solveQp,
  transpose,
  type Vector,
} from "@polylaw/numerics/internal";
import { distance, leastBy } from "../../vectors.js";
import { showConditions } from "../contractive/conditions.js";
import { Basis, constraintRows, differencesAt } from "../gain.js";
import { between, holds, inside, type Polytope, withUnitNormal } from "../polytopes.js";
import type { FittedCell, InfeasibleCells } from "./cells.js";

const MAX_UNKNOWNS = 600;
const AGREE = "the gains agree where regions meet";

/** Each cell's basis, and its unknowns as a matrix times the free ones. */
type Freedom = readonly { readonly basis: Basis; readonly block: Matrix }[];

/** The corners of what each two cells share. */
function meetingsOf(space: VertexSpace, cells: readonly FittedCell[]): { pair: Vector; point: Vector }[] {
  const shared = (other: number): Matrix =>
    inside(space, cells[other].rows, () => space.vertices(), REDUCTION_TOLERANCE.touching) ?? [];
  const before = (k: number) =>
    range(k).flatMap((other) => shared(other).map((point) => ({ pair: [k, other], point })));
  return cells.flatMap(({ rows }, k) => inside(space, rows, () => before(k)) ?? []);
}

function checkSize(unknowns: number): void {
  if (unknowns > MAX_UNKNOWNS)
    throw new LimitError("iterations", `a continuous fit of ${unknowns} unknowns is past the limit of ${MAX_UNKNOWNS}`);
}

function freedomOfRegions(space: VertexSpace, cells: readonly FittedCell[], inputs: number): Freedom {
  const bases = cells.map((cell) => Basis.on(cell, inputs, cell.isZeroAtOrigin));
  const starts = range(bases.length + 1).map((k) => bases.slice(0, k).reduce((sum, { size }) => sum + size, 0));
  const variables = starts[bases.length];
  checkSize(variables);
  const spread = (k: number, point: Vector, axis: Vector): Vector =>
    filled(variables).toSpliced(starts[k], bases[k].size, ...bases[k].rowAt(point, axis));
  const equalities = meetingsOf(space, cells)
    .flatMap(({ pair, point }) =>
      identity(inputs).map((axis) => addScaled(spread(pair[0], point, axis), -1, spread(pair[1], point, axis))),
    )
    .filter((row) => dot(row, row) > 1e-16);
  const noParameters = equalities.map(() => []);
  const { nullSpace } = eliminate(equalities, noParameters, { variables, parameters: 0 });
  return bases.map((basis, k) => ({ basis, block: nullSpace.slice(starts[k], starts[k + 1]) }));
}

/** The free unknowns are the inputs at the corners, but for the origin if the law is zero there. */
function freedomOfMesh(cells: readonly FittedCell[], inputs: number): Freedom {
  const isZero = cells.some(({ isZeroAtOrigin }) => isZeroAtOrigin);
  const isFree = (corner: Vector): boolean => !isZero || largest(corner.slice(0, -1)) > 0;
  const free = [...new Set(cells.flatMap(({ corners }) => corners))].filter(isFree);
  checkSize(inputs * free.length);
  const axes = identity(inputs * free.length);
  return cells.map(({ corners }) => {
    const atOrigin = corners.some((corner) => !isFree(corner));
    const rows = weightsOn(corners).flatMap((row, k) => (isFree(corners[k]) ? [atOrigin ? row.with(-1, 0) : row] : []));
    const block = range(inputs).flatMap((i) =>
      corners.filter(isFree).map((corner) => axes[i * free.length + free.indexOf(corner)]),
    );
    return { basis: new Basis(rows, inputs), block };
  });
}

/** The gains; or the cells in which they cannot also meet the constraints. */
export function continuousGains(
  space: VertexSpace,
  cells: readonly FittedCell[],
  inputs: number,
  isMesh: boolean,
): Matrix[] | InfeasibleCells {
  const freedom = isMesh ? freedomOfMesh(cells, inputs) : freedomOfRegions(space, cells, inputs);
  if (freedom[0].block[0].length === 0) return { cells: range(cells.length), condition: AGREE };
  const errors = freedom.map(({ basis, block }, k) => {
    const { H, f } = basis.errorOf(cells[k].moments);
    return { H: congruence(H, block), f: combine(f, block) };
  });
  const constraints = freedom.flatMap(({ basis, block }, cell) =>
    constraintRows(basis, cells[cell].constraints).flatMap((own, i) => {
      const [row, bound] = [combine(own.slice(0, -1), block), REDUCTION_TOLERANCE.constraint - own[own.length - 1]];
      return bound >= 0 && largest(row) < 1e-9
        ? []
        : { cell, name: cells[cell].constraints[i].condition.name, row, bound };
    }),
  );
  const found = solveQp({
    ...errors.reduce((sum, { H, f }) => ({ H: add(sum.H, H), f: addScaled(sum.f, 1, f) })),
    G: constraints.map(({ row }) => row),
    w: constraints.map(({ bound }) => bound),
  });
  if (found.status === "infeasible") {
    const infeasible = constraints.filter((_, i) => found.multipliers[i] > 0);
    const names = infeasible.map(({ name }) => name);
    return { cells: [...new Set(infeasible.map(({ cell }) => cell))], condition: showConditions([AGREE, ...names]) };
  }
  if (found.status === "unresolved") throw new NumericalError("the QP of a continuous fit could not be solved");
  const gains = freedom.map(({ basis, block }) => basis.gainOf(apply(block, found.point)));
  const jumpAt = ([a, b]: Vector, point: Vector): number => largestEntry(differencesAt([point], gains[a], gains[b]));
  if (meetingsOf(space, cells).some(({ pair, point }) => jumpAt(pair, point) > REDUCTION_TOLERANCE.continuity))
    throw new NumericalError("the regions do not meet face to face, so the gains could not be made to agree");
  return gains;
}

// Simplices that meet face to face. On them a continuous law is free at every corner, as it seldom is on regions.

/** For each corner of a simplex, the affine function that is one there and zero at the others. */
export const weightsOn = (corners: Matrix): Matrix => solveLinear(transpose(corners), identity(corners.length));

const simplexOf = (corners: Matrix): Polytope => ({
  corners,
  rows: weightsOn(corners).map((row) => withUnitNormal(scaled(row, -1))),
});

/** The origin is a corner, and simplices that share a corner share its very array. */
export function meshOf(cells: readonly Polytope[]): Polytope[] {
  const { length } = cells[0].corners[0];
  const known: Vector[] = [identity(length)[length - 1]];
  const numberOf = (point: Vector): number => {
    const found = known.findIndex((own) => distance(own, point) < REDUCTION_TOLERANCE.sameMeshVertex);
    return found < 0 ? known.push(point) - 1 : found;
  };
  return cells.flatMap(({ rows, corners }) => {
    // Neighbours divide a shared face alike if they take its corners in the same order.
    const numbers = new Set([...(holds(rows, known[0]) ? [0] : []), ...corners.map(numberOf)]);
    return simplicesOf(
      [...numbers].sort((a, b) => a - b).map((k) => known[k]),
      rows,
    ).map(simplexOf);
  });
}

/** Longest-edge bisection of some simplices, and of all that share the edge. The others stay the same objects. */
export function bisected(mesh: readonly Polytope[], infeasible: readonly number[]): readonly Polytope[] {
  let result = mesh;
  for (const { corners } of infeasible.map((k) => mesh[k])) {
    const edges = corners.flatMap((a, i) => corners.slice(0, i).map((b) => [a, b]));
    const ends = leastBy(edges, ([a, b]) => -distance(a, b));
    const middle = between(ends[0], ends[1]);
    result = result.flatMap((simplex) =>
      ends.every((end) => simplex.corners.includes(end))
        ? ends.map((end) => simplexOf(simplex.corners.map((corner) => (corner === end ? middle : corner))))
        : simplex,
    );
  }
  return result;
}
