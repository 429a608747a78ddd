// A box's gain whose error is within rho |x| in the Euclidean norm, by the S-procedure on each part of the box.

import {
  AffineMatrix,
  add,
  diagonal,
  dot,
  filled,
  identity,
  type Matrix,
  multiply,
  REDUCTION_TOLERANCE,
  range,
  scaled,
  solveSdp,
  sparseRow,
  times,
  transpose,
  Unknowns,
  type Vector,
  type Watch,
  zeros,
} from "@polylaw/numerics/internal";
import { outerProduct } from "../../vectors.js";
import type { PointConstraint } from "../contractive/conditions.js";
import { type Basis, constraintRows } from "../gain.js";
import { holds } from "../polytopes.js";

/** Where the rows hold, |error|^2 must be at most rho^2 (|x|^2 + floor^2). */
export interface Part {
  readonly rows: Matrix;
  readonly gain: Matrix;
  readonly rho: number;
  /** A typical size of the state there. */
  readonly size: number;
}

/** The gain that leaves the most room, and the share of the bound that its error takes, squared. */
export async function gainByLmis(
  basis: Basis,
  parts: readonly Part[],
  constraints: readonly PointConstraint[],
  floor: number,
  watch: Watch,
): Promise<{ gain: Matrix; used: number } | undefined> {
  const unknowns = new Unknowns();
  const width = basis.rows[0].length;
  const origin = identity(width)[width - 1];
  const multiplied = parts.map((part) => {
    // At the origin the condition is homogeneous, and only the rows through it count.
    const isConic = floor === 0 && holds(part.rows, origin, REDUCTION_TOLERANCE.origin);
    const scaling = diagonal([...filled(width - 1, part.size), 1]).map((row) => row.slice(0, width - Number(isConic)));
    const own = isConic
      ? part.rows.filter((row) => Math.abs(dot(row, origin)) <= REDUCTION_TOLERANCE.origin)
      : [...part.rows, scaled(origin, -1)];
    const rows = own.length > 0 ? times(multiply(own, scaling), 1 / part.size) : [];
    const products = rows.flatMap((a, i) =>
      rows.slice(0, i).map((b) => AffineMatrix.of(add(outerProduct(a, b), outerProduct(b, a)), unknowns.scalar())),
    );
    return { ...part, scaling, products };
  });
  const multipliers = range(unknowns.count);
  const entries = range(basis.size).map(() => unknowns.scalar());
  const room = unknowns.scalar();
  const { inputs } = basis;
  const gain = entries
    .map((variable, k) => AffineMatrix.of(basis.gainOf(identity(basis.size)[k]), variable))
    .reduce((sum, term) => sum.plus(term), AffineMatrix.of(zeros(inputs, width)));
  const inequalities = multiplied.map(({ scaling, products, rho, size, gain: optimal }) => {
    const bound = multiply(transpose(scaling), multiply(diagonal([...filled(width - 1, 1), floor ** 2]), scaling));
    const top = products.reduce((sum, term) => sum.plus(term, -1), AffineMatrix.of(times(bound, size ** -2)));
    const error = gain.plus(AffineMatrix.of(optimal), -1).map((M) => times(multiply(M, scaling), 1 / (rho * size)));
    const corner = AffineMatrix.of(identity(inputs)).plus(AffineMatrix.of(identity(inputs), room), -1);
    return AffineMatrix.blocks([[top], [error, corner]]).semidefinite;
  });
  const onEntries = (row: Vector): [number, number][] => entries.map((variable, k) => [variable, -row[k]]);
  const rows = [
    ...multipliers.map((variable) => sparseRow(0, [[variable, 1]])),
    ...constraintRows(basis, constraints).map((row) =>
      sparseRow(REDUCTION_TOLERANCE.lmiInterior - row[basis.size], onEntries(row)),
    ),
  ];
  const found = await solveSdp({ objective: unknowns.maximising(room), rows, inequalities }, watch);
  return found ? { gain: gain.at(found.point), used: 1 - found.value } : undefined;
}
