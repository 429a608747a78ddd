// Eigenvalues of a general matrix.
import { type Matrix, range } from "./matrix.js";
import { balance } from "./scaling.js";
import { blocksOf, checkFinite, schur } from "./schur.js";

export interface Complex {
  readonly real: number;
  readonly imaginary: number;
}

export const modulus = ({ real, imaginary }: Complex): number => Math.hypot(real, imaginary);

function blockEigenvalues(A: Matrix): Complex[] {
  const scales = balance(A);
  const { T } = schur(A.map((row, i) => row.map((entry, j) => (entry * scales[j]) / scales[i])));
  return blocksOf(T).flatMap(({ first, last, real, imaginary }) =>
    (first === last ? [0] : [imaginary, -imaginary]).map((part) => ({ real, imaginary: part })),
  );
}

/** The groups of states that all drive each other. A chain of integrators falls apart, and keeps its exact eigenvalues. */
function coupledGroups(A: Matrix): number[][] {
  const all = range(A.length);
  const drives = A.map((row, i) => row.map((entry, j) => entry !== 0 || i === j));
  for (const k of all) for (const i of all) if (drives[i][k]) for (const j of all) drives[i][j] ||= drives[k][j];
  return all.map((i) => all.filter((j) => drives[i][j] && drives[j][i])).filter((group, i) => group[0] === i);
}

export function eigenvalues(A: Matrix): Complex[] {
  checkFinite(A);
  return coupledGroups(A).flatMap((group) => blockEigenvalues(group.map((i) => group.map((j) => A[i][j]))));
}

export const spectralRadius = (A: Matrix): number => Math.max(...eigenvalues(A).map(modulus));
