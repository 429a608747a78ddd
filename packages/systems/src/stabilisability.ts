import {
  add,
  apply,
  type Complex,
  columnScales,
  complement,
  decays,
  deltaOf,
  dotSize,
  eigenvalues,
  extendBasis,
  isStable,
  type Matrix,
  modulus,
  multiply,
  nearestPowerOfTwo,
  norm,
  scaled,
  TOLERANCE,
  times,
  transpose,
  unit,
} from "@polylaw/numerics";
import type { Plant } from "./plant.js";

/** The plant in units in which the inputs could move each state about as far, were nothing to cancel. */
function inReachUnits({ A, B }: Plant): Plant {
  const magnitudes = (M: Matrix): Matrix => M.map((row) => row.map(Math.abs));
  let reach = magnitudes(B);
  for (let step = 1; step < A.length; step++) reach = add(magnitudes(B), multiply(magnitudes(A), reach));
  const units = apply(reach, columnScales(reach, B[0].length)).map((size) =>
    nearestPowerOfTwo(size > 0 && size < Infinity ? size : 1),
  );
  return {
    A: A.map((row, i) => row.map((entry, j) => (entry * units[j]) / units[i])),
    B: B.map((row, i) => scaled(row, 1 / units[i])),
  };
}

/** The eigenvalues that are not stable, and that no input can move; and the states that have a part that no input reaches. */
export function stuckPart(plant: Plant): { eigenvalues: Complex[]; states: number[] } {
  const delta = deltaOf(plant);
  if (isStable(delta)) return { eigenvalues: [], states: [] };
  const { increment, sampleTime } = delta;
  // A - I reaches what A does.
  const { A, B } = inReachUnits({ A: times(increment, 1 / sampleTime), B: plant.B });
  // The reachable subspace grows by one step of A at a time.
  const reachable: number[][] = [];
  for (let candidates: Matrix = transpose(B).map(unit); candidates.length > 0; ) {
    const added = extendBasis(reachable, candidates, TOLERANCE.dependent);
    reachable.push(...added);
    candidates = added.map((axis) => scaled(apply(A, axis), 1 / (norm(A.map((row) => dotSize(row, axis))) || 1)));
  }
  const rest = complement(reachable, A.length);
  if (rest.length === 0) return { eigenvalues: [], states: [] };
  return {
    eigenvalues: eigenvalues(times(multiply(rest, multiply(A, transpose(rest))), sampleTime))
      .filter((e) => !decays(e, sampleTime))
      .map(({ real, imaginary }) => ({ real: 1 + real, imaginary })),
    states: transpose(rest).flatMap((column, j) => (norm(column) > Math.sqrt(TOLERANCE.dependent) ? j : [])),
  };
}

/** The moduli of those eigenvalues. A plant with none can be stabilised. */
export const stuckModes = (plant: Plant): number[] => stuckPart(plant).eigenvalues.map(modulus);
