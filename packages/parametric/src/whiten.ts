// Turns a QP into a least-distance problem: no equalities, the identity for a Hessian, and rows of unit length.

import {
  add,
  combine,
  combineCleanly,
  congruence,
  filled,
  type Inequalities,
  InputError,
  identity,
  type Matrix,
  multiply,
  norm,
  scaled,
  symmetric,
  times,
  transpose,
  type Vector,
  zeros,
} from "@polylaw/numerics";
import type { Mpqp } from "./program.js";
import { substitute } from "./substitution.js";

/** min |v|^2 / 2 + p'Yp subject to M v <= D p, for t in the domain. The outputs are C v + E p. */
export interface Whitened {
  readonly parameters: number;
  readonly variables: number;
  readonly M: Matrix;
  readonly D: Matrix;
  /** For each row of M, the inequality that it came from. */
  readonly sources: readonly number[];
  /** For each row of M, the factor by which that inequality was scaled. */
  readonly rowScales?: Vector;
  /** It includes the rows in which no variable was left. */
  readonly domain: Inequalities;
  readonly C: Matrix;
  readonly E: Matrix;
  readonly Y: Matrix;
}

/** The same, but that the last variables, y, may be flat: their cost is (flatCost p)'y, and not |y|^2 / 2. */
export interface Normalised extends Whitened {
  readonly flatCost: Matrix;
}

/** A method needs a definite Hessian, and the program's is only semidefinite. */
export class SingularHessianError extends InputError {
  constructor() {
    super("", "it needs a positive definite Hessian, and this problem's is singular");
  }
}

export function normalise(program: Mpqp): Normalised {
  const { H, F, inequalities, parameters } = program;
  const { T, Z, flatCost, isFixed, remainder } = substitute(program);
  const variables = T[0].length;
  const [M, D, sources, rowScales]: [Vector[], Vector[], number[], number[]] = [[], [], [], []];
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
    rowScales.push(inverse);
  });

  const { C, E } = program.output ?? { C: identity(H.length), E: zeros(H.length, parameters + 1) };
  const least = add(times(congruence(H, Z), 0.5), symmetric(multiply(transpose(Z), F)));
  return {
    parameters,
    variables,
    M,
    D,
    sources,
    rowScales,
    domain,
    C: C.map((row) => combineCleanly(row, T, filled(variables))),
    E: C.map((row, i) => remainder(E[i], scaled(row, -1))),
    Y: program.Y ? add(least, program.Y) : least,
    flatCost,
  };
}

export function whiten(program: Mpqp): Whitened {
  const { flatCost, ...whitened } = normalise(program);
  if (flatCost.length > 0) throw new SingularHessianError();
  return whitened;
}
