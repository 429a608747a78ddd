// Turns a QP into a least-distance problem: no equalities, the identity for a Hessian, and rows of unit length.

import {
  add,
  cholesky,
  combine,
  combineCleanly,
  congruence,
  eliminate,
  entrywise,
  filled,
  type Inequalities,
  InfeasibleError,
  InputError,
  identity,
  largest,
  type Matrix,
  multiply,
  nearestPowerOfTwo,
  norm,
  scaled,
  solveLower,
  symmetric,
  TOLERANCE,
  times,
  transpose,
  type Vector,
  zeros,
} from "@polylaw/numerics";
import type { Mpqp } from "./program.js";

/** min |v|^2 / 2 + p'Yp subject to M v <= D p, for t in the domain. The outputs are C v + E p. */
export interface Whitened {
  readonly parameters: number;
  readonly variables: number;
  readonly M: Matrix;
  readonly D: Matrix;
  /** For each row of M, the inequality that it came from. */
  readonly sources: readonly number[];
  /** It includes the rows in which no variable was left. */
  readonly domain: Inequalities;
  readonly C: Matrix;
  readonly E: Matrix;
  readonly Y: Matrix;
}

/** z = T v + Z p, where Z p is the optimum under the equalities alone. */
interface Substitution {
  readonly T: Matrix;
  readonly Z: Matrix;
  /** Whether the equalities alone fix the value of a row of G. */
  isFixed(row: Vector): boolean;
  /** bound - row Z, in which what is only rounding is zero. */
  remainder(bound: Vector, row: Vector): number[];
}

function substitute({ H, F, equalities, parameters }: Mpqp): Substitution {
  const width = parameters + 1;
  const units = H.map((row, j) => (row[j] > 0 ? nearestPowerOfTwo(1 / Math.sqrt(row[j])) : 1));
  const { particular, nullSpace, freedom, conditions } = eliminate(
    equalities.G.map((row) => entrywise(row, units)),
    equalities.S,
    { variables: H.length, parameters: width },
  );
  if (conditions.some((row) => row.slice(0, -1).every((entry) => entry === 0))) {
    throw new InfeasibleError("the problem is infeasible: its equalities contradict each other");
  }
  if (conditions.length > 0) {
    throw new InfeasibleError(
      "the problem is infeasible almost everywhere: its equalities restrict the parameters to a flat set",
    );
  }
  const [start, axes] = [particular, nullSpace].map((rows) => rows.map((row, j) => scaled(row, units[j])));
  const isFixed = (row: Vector): boolean => {
    if (freedom === H.length) return largest(row) === 0;
    const inUnits = entrywise(row, units);
    return norm(combine(inUnits, nullSpace)) <= TOLERANCE.dependent * norm(inUnits);
  };
  const L = freedom === 0 ? [] : cholesky(congruence(H, axes));
  if (!L)
    throw new InputError("mpqp.H", `is not positive definite${freedom < H.length ? " where the equalities hold" : ""}`);
  // The kernels need a variable, so a program with none gets one that nothing depends on.
  const T = freedom === 0 ? zeros(H.length, 1) : axes.map((row) => solveLower(L, row));
  const gradient = add(multiply(H, start), F);
  const descent = transpose(T).map((column) => combineCleanly(scaled(column, -1), gradient, filled(width)));
  const Z = T.map((row, j) => combineCleanly(row, descent, start[j]));

  // Elimination mixes the variables, so each entry carries rounding in proportion to its whole column.
  const startSizes = transpose(particular).map(norm);
  const sizes = transpose(F).map((column, j) =>
    freedom < H.length ? startSizes[j] + norm(entrywise(column, units)) : 0,
  );
  const remainder = (bound: Vector, row: Vector): number[] => {
    if (freedom === H.length && !isFixed(row)) return combineCleanly(scaled(row, -1), Z, bound);
    const length = norm(entrywise(row, units));
    // A fixed row of pure rounding would cut the domain in half.
    const [base, noise] = isFixed(row)
      ? [start, scaled(startSizes, TOLERANCE.sameRow * length)]
      : [Z, scaled(sizes, 0.1 * TOLERANCE.cancelled * length)];
    return combineCleanly(scaled(row, -1), base, bound).map((entry, j) => (Math.abs(entry) <= noise[j] ? 0 : entry));
  };
  return { T, Z, isFixed, remainder };
}

export function whiten(program: Mpqp): Whitened {
  const { H, F, inequalities, parameters } = program;
  const { T, Z, isFixed, remainder } = substitute(program);
  const variables = T[0].length;
  const [M, D, sources]: [Vector[], Vector[], number[]] = [[], [], []];
  const domain = { A: [...program.domain.A], b: [...program.domain.b] };
  inequalities.G.forEach((row, i) => {
    const bound = remainder(inequalities.S[i], row);
    if (isFixed(row)) {
      domain.A.push(scaled(bound.slice(0, -1), -1));
      domain.b.push(bound[parameters]);
      return;
    }
    const normal = combine(row, T);
    const inverse = 1 / norm(normal);
    M.push(scaled(normal, inverse));
    D.push(scaled(bound, inverse));
    sources.push(i);
  });

  const { C, E } = program.output ?? { C: identity(H.length), E: zeros(H.length, parameters + 1) };
  const least = add(times(congruence(H, Z), 0.5), symmetric(multiply(transpose(Z), F)));
  return {
    parameters,
    variables,
    M,
    D,
    sources,
    domain,
    C: C.map((row) => combineCleanly(row, T, filled(variables))),
    E: C.map((row, i) => remainder(E[i], scaled(row, -1))),
    Y: program.Y ? add(least, program.Y) : least,
  };
}
