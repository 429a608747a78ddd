import {
  add,
  apply,
  columnScales,
  complement,
  decays,
  deltaOf,
  dotSize,
  eigenvalues,
  extendBasis,
  isStable,
  type Matrix,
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

/** The moduli of the eigenvalues that are not stable, and that no input can move. A plant with none can be stabilised. */
export function stuckModes(plant: Plant): number[] {
  const delta = deltaOf(plant);
  if (isStable(delta)) return [];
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
  if (rest.length === 0) return [];
  return eigenvalues(times(multiply(rest, multiply(A, transpose(rest))), sampleTime))
    .filter((e) => !decays(e, sampleTime))
    .map((e) => Math.hypot(1 + e.real, e.imaginary));
}
