// The change of variables that removes a QP's equalities, and makes its Hessian the identity beside a block of zeros.

import {
  add,
  type Curvature,
  cholesky,
  combine,
  combineCleanly,
  congruence,
  curvatureOf,
  denoised,
  eliminate,
  entrywise,
  filled,
  formSizes,
  InfeasibleError,
  InputError,
  largest,
  type Matrix,
  magnitudes,
  median,
  multiply,
  nearestPowerOfTwo,
  norm,
  scaled,
  solveLower,
  TOLERANCE,
  transpose,
  type Vector,
  zeros,
} from "@polylaw/numerics/internal";
import type { Mpqp } from "./program.js";
import { constraintUnits } from "./shortest-point.js";

/** z = T [v; y] + Z p. The cost is |v|^2 / 2 + (flatCost p)'y, plus that of Z p. */
export interface Substitution {
  readonly T: Matrix;
  readonly Z: Matrix;
  readonly flatCost: Matrix;
  /** Whether the equalities alone fix the value of a row of G. */
  isFixed(row: Vector): boolean;
  /** bound - row Z, in which what is only rounding is zero. */
  remainder(bound: Vector, row: Vector): number[];
}

const curvatureUnits = (H: Matrix): number[] =>
  H.map((row, j) => (row[j] > 0 ? nearestPowerOfTwo(1 / Math.sqrt(row[j])) : 1));

/** The units in which the chosen optimum is the shortest: those of H's diagonal, and where that is zero, of the constraints. */
export function normUnits(program: Mpqp): number[] {
  const { H } = program;
  const [own, others] = [curvatureUnits(H), constraintUnits(program, H.length)];
  const ratios = own.flatMap((size, j) => (H[j][j] > 0 ? [Math.log2(size / others[j])] : []));
  const factor = ratios.length > 0 ? 2 ** Math.round(median(ratios)) : 1;
  return own.map((size, j) => (H[j][j] > 0 ? size : factor * others[j]));
}

const inUnits = (rows: Matrix, units: Vector): number[][] => rows.map((row, j) => scaled(row, units[j]));

/** The solutions of the equalities, over z / units, and the Hessian on them. */
interface Reduction {
  readonly units: Vector;
  readonly particular: Matrix;
  readonly nullSpace: Matrix;
  readonly freedom: number;
  readonly hessian: Matrix;
  readonly curvature: Curvature;
}

function indefinite({ H }: Mpqp, freedom: number): InputError {
  const where = freedom < H.length ? " where the equalities hold" : "";
  return new InputError("mpqp.H", `is not positive semidefinite${where}: it has a negative eigenvalue`);
}

function reduce(program: Mpqp, units: Vector): Reduction {
  const { H, equalities, parameters } = program;
  const { particular, nullSpace, freedom, conditions } = eliminate(
    equalities.G.map((row) => entrywise(row, units)),
    equalities.S,
    { variables: H.length, parameters: parameters + 1 },
  );
  if (conditions.some((row) => row.slice(0, -1).every((entry) => entry === 0))) {
    throw new InfeasibleError("the problem is infeasible: its equalities contradict each other");
  }
  if (conditions.length > 0) {
    throw new InfeasibleError(
      "the problem is infeasible almost everywhere: its equalities restrict the parameters to a flat set",
    );
  }
  const hessian = freedom === 0 ? [] : congruence(H, inUnits(nullSpace, units));
  // Each entry of an axis has rounding, which must not pass for curvature.
  const blurred = (axis: Vector): Vector => axis.map((entry, j) => (Math.abs(entry) + AXIS_BLUR) * units[j]);
  const sizes =
    freedom < H.length ? formSizes(H, transpose(nullSpace).map(blurred)) : H.map((_, j) => Math.abs(hessian[j][j]));
  const curvature = curvatureOf(hessian, sizes);
  if (!curvature.isSemidefinite) throw indefinite(program, freedom);
  return { units, particular, nullSpace, freedom, hessian, curvature };
}

/** An entry of this size has a square whose rounding is the square of `TOLERANCE.cancelled`. */
const AXIS_BLUR = Math.sqrt(TOLERANCE.cancelled);

type Variables = Pick<Substitution, "T" | "Z" | "flatCost">;

/** Z p is the optimum over v under the equalities alone. */
function optimumFrom(start: Matrix, curved: Matrix, gradient: Matrix): Matrix {
  const descent = transpose(curved).map((column) =>
    combineCleanly(scaled(column, -1), gradient, filled(start[0].length)),
  );
  return curved.map((row, j) => combineCleanly(row, descent, start[j]));
}

function definiteVariables(program: Mpqp, { units, particular, nullSpace, freedom, hessian }: Reduction): Variables {
  const { H, F } = program;
  const start = inUnits(particular, units);
  const L = cholesky(hessian);
  if (!L) throw indefinite(program, freedom);
  // The kernels need a variable, so a program with none gets one that nothing depends on.
  const T = freedom === 0 ? zeros(H.length, 1) : inUnits(nullSpace, units).map((row) => solveLower(L, row));
  return { T, Z: optimumFrom(start, T, add(multiply(H, start), F)), flatCost: [] };
}

/** The flat directions are orthonormal, and orthogonal to the rest of z. So the least |y| gives the least |z / units|. */
function semidefiniteVariables({ H, F }: Mpqp, { units, particular, nullSpace, curvature }: Reduction): Variables {
  const cleaned = (columns: Matrix): Matrix => inUnits(transpose(columns.map(denoised), H.length), units);
  const [curved, flat] = [curvature.curved, curvature.flat].map((rows) =>
    cleaned(multiply(rows, transpose(nullSpace))),
  );
  const start = cleaned(transpose(particular));
  const gradient = H.map((row, j) => combineCleanly(row, start, F[j]));
  const terms = multiply(magnitudes(transpose(flat)), add(multiply(magnitudes(H), magnitudes(start)), magnitudes(F)));
  return {
    T: curved.map((row, j) => [...row, ...flat[j]]),
    Z: optimumFrom(start, curved, gradient),
    flatCost: multiply(transpose(flat), gradient).map((row, i) =>
      row.map((entry, j) => (Math.abs(entry) <= TOLERANCE.sameRow * terms[i][j] ? 0 : entry)),
    ),
  };
}

export function substitute(program: Mpqp): Substitution {
  const { H, F } = program;
  const isSingular = ({ curvature }: Reduction): boolean => curvature.flat.length > 0;
  const first = reduce(program, curvatureUnits(H));
  const reduction = isSingular(first) ? reduce(program, normUnits(program)) : first;
  const { units, particular, nullSpace, freedom } = reduction;
  const variables = (isSingular(reduction) ? semidefiniteVariables : definiteVariables)(program, reduction);
  const { Z } = variables;
  const isFixed = (row: Vector): boolean => {
    if (freedom === H.length) return largest(row) === 0;
    const own = entrywise(row, units);
    return norm(combine(own, nullSpace)) <= TOLERANCE.dependent * norm(own);
  };

  // Elimination mixes the variables, so each entry carries rounding in proportion to its whole column.
  const isMixed = freedom < H.length || isSingular(reduction);
  const start = inUnits(particular, units);
  const startSizes = transpose(particular).map(norm);
  const steps = isSingular(reduction) ? Z.map((row, j) => scaled(row, 1 / units[j])) : inUnits(F, units);
  const sizes = transpose(steps).map((column, j) => (isMixed ? startSizes[j] + norm(column) : 0));
  const remainder = (bound: Vector, row: Vector): number[] => {
    if (!isMixed && !isFixed(row)) return combineCleanly(scaled(row, -1), Z, bound);
    const length = norm(entrywise(row, units));
    // A fixed row of pure rounding would cut the domain in half.
    const [base, noise] = isFixed(row)
      ? [start, scaled(startSizes, TOLERANCE.sameRow * length)]
      : [Z, scaled(sizes, 0.1 * TOLERANCE.cancelled * length)];
    return combineCleanly(scaled(row, -1), base, bound).map((entry, j) => (Math.abs(entry) <= noise[j] ? 0 : entry));
  };
  return { ...variables, isFixed, remainder };
}
