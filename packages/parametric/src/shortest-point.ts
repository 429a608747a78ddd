import { beside, columnScales, diagonal, filled, zeros } from "@polylaw/numerics";
import type { Mpqp, ParametricConstraints } from "./program.js";

/** Units of the variables that bring the constraints' entries to a like size. */
export function constraintUnits(constraints: ParametricConstraints, variables: number): number[] {
  const { parameters, inequalities, equalities, domain } = constraints;
  const rows = [inequalities, equalities].flatMap(({ G, S }) => beside(G, S));
  const limits = domain.A.map((row, i) => [...filled(variables), ...row, domain.b[i]]);
  return columnScales([...rows, ...limits], variables + parameters + 1).slice(0, variables);
}

/** The QP of the shortest feasible z, in those units. */
export function shortestPoint(constraints: ParametricConstraints, variables: number): Mpqp {
  const { parameters, inequalities, equalities, domain } = constraints;
  const H = diagonal(constraintUnits(constraints, variables).map((scale) => scale ** -2));
  return { parameters, inequalities, equalities, domain, H, F: zeros(variables, parameters + 1) };
}
