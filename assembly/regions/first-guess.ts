import { at, offset, padded, put, reals } from "../dense/memory";
import { addScaled, norm, setScaled } from "../dense/vector";
import { REDUNDANCY_TOL } from "../tolerances";
import { Program } from "./program";

/**
 * A semidefinite program with the finite weight 1 / K on |y|^2 / 2, as a least-distance program in v and
 * (y + K c) / sqrt(K). Its optimal active set is a first guess.
 */
export function regularised(program: Program): Program {
  const width = padded(program.variables);
  const curved = program.variables - program.flat;
  const weight = program.costWeight;
  const M = reals(program.constraints * width);
  const D = reals(program.constraints * program.width);
  for (let i = 0; i < program.constraints; i++) {
    const normal = offset(M, i * width);
    const bound = offset(D, i * program.width);
    put(bound, program.parameters, weight * REDUNDANCY_TOL * at(program.perturbations, i));
    addScaled(bound, 1, program.bound(i), program.width);
    for (let j = 0; j < program.variables; j++) {
      const entry = at(program.normal(i), j);
      put(normal, j, j < curved ? entry : sqrt(weight) * entry);
      if (j >= curved)
        addScaled(bound, weight * entry, offset(program.flatCost, (j - curved) * program.width), program.width);
    }
    const inverse = 1 / norm(normal, width);
    setScaled(normal, inverse, normal, width);
    setScaled(bound, inverse, bound, program.width);
  }
  return new Program(program.variables, program.parameters, program.constraints, M, D, 0, 0);
}
