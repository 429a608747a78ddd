// Removes the states that no input reaches, or no output sees.
//
// A threshold on norms would take a slow or a weak mode for rounding. So the elimination runs on the plant and on slightly
// perturbed copies of it, and a number is zero only if they disagree on its first digit. No scaling changes that.
import {
  addScaled,
  beside,
  type Complex,
  dot,
  largest,
  type Matrix,
  modulus,
  multiply,
  range,
  seededRandom,
  transpose,
  type Vector,
} from "@polylaw/numerics";
import { countWork } from "@polylaw/numerics/internal";
import { dual, type Realisation } from "./canonical.js";

const COPIES = 4;
const MAX_MULTIPLE = 2;
const MAX_SPEEDUP = 16;

/** A vector in each copy. The first is the plant's own. */
type Sampled = readonly Vector[];

function significant(copies: Sampled): Sampled {
  const isNoise = copies[0].map((own, i) => copies.some((copy) => Math.abs(copy[i] - own) >= Math.abs(own)));
  return copies.map((copy) => copy.map((entry, i) => (isNoise[i] ? 0 : entry)));
}

const eliminated = (vector: Sampled, pivot: number, axis: Sampled): Sampled =>
  vector[0][pivot] === 0 ? vector : significant(vector.map((own, c) => addScaled(own, -own[pivot], axis[c])));

function enter(basis: Map<number, Sampled>, vector: Sampled, pivot: number): Sampled {
  const axis = vector.map((own) => own.map((entry) => entry / own[pivot]));
  for (const [own, other] of basis) basis.set(own, eliminated(other, pivot, axis));
  basis.set(pivot, axis);
  return axis;
}

/**
 * Exchanges pivots until no state that is dropped is a large multiple of one that is kept, each times its weight.
 * Weights by speed drop a fast state for a fast mode, which leaves no slow rate to be found as a difference of fast ones.
 */
function exchangePivots(basis: Map<number, Sampled>, weights: Vector): void {
  for (let count = 0; count < basis.size; count++) {
    const exchanges = [...basis].map(([pivot, axis]) => {
      const multiples = axis[0].map((entry, i) => Math.abs(entry * weights[i]) / weights[pivot]);
      const multiple = largest(multiples);
      return { pivot, axis, multiple, other: multiples.indexOf(multiple) };
    });
    const { pivot, axis, multiple, other } = exchanges.reduce((best, own) =>
      own.multiple > best.multiple ? own : best,
    );
    if (!(multiple > MAX_MULTIPLE)) return;
    basis.delete(pivot);
    enter(basis, axis, other);
  }
}

/** A basis of the vectors' span, in reduced echelon form, by its pivots. */
function echelonBasis(vectors: readonly Sampled[]): Map<number, Sampled> {
  const basis = new Map<number, Sampled>();
  for (let rest = vectors; ; ) {
    rest = rest.filter(([own]) => own.some(Boolean));
    if (rest.length === 0) return basis;
    countWork(rest.length * rest[0][0].length);
    const { vector, pivot } = surestEntry(rest);
    const axis = enter(basis, vector, pivot);
    rest = rest.filter((other) => other !== vector).map((other) => eliminated(other, pivot, axis));
  }
}

/** Of each vector's largest entry, the one on which the copies agree best. */
function surestEntry(vectors: readonly Sampled[]): { vector: Sampled; pivot: number } {
  const entries = vectors.map((vector) => {
    const size = largest(vector[0]);
    const pivot = vector[0].findIndex((entry) => Math.abs(entry) === size);
    return { vector, pivot, doubt: largest(vector.map((copy) => copy[pivot] - vector[0][pivot])) / size };
  });
  return entries.reduce((best, own) => (own.doubt < best.doubt ? own : best));
}

/** A - pI; or for a complex pole, its product with the conjugate's. */
function shifted(A: Matrix, { real, imaginary }: Complex): Matrix {
  const minus = (M: Matrix, shift: number): Matrix => M.map((row, i) => row.with(i, row[i] - shift));
  const first = minus(A, real);
  return imaginary === 0 ? first : minus(multiply(first, first), -(imaginary ** 2));
}

/**
 * The range of [A - pI, B] holds all that the inputs reach, and lacks a direction for each mode at p that they do not. That is
 * Hautus's test. The states of its pivots are kept, and the others are combinations of them.
 */
function reachablePart(plants: readonly Realisation[], pole: Complex): readonly Realisation[] {
  const pencils = plants.map(({ A, B }) =>
    transpose(beside(pole.imaginary === 0 ? B : beside(B, multiply(A, B)), shifted(A, pole))),
  );
  const basis = echelonBasis(pencils[0].map((_, j) => significant(pencils.map((columns) => columns[j]))));
  if (basis.size === plants[0].A.length || basis.size === 0) return plants;
  const rate = modulus(pole);
  exchangePivots(
    basis,
    plants[0].A.map((row, i) => (rate > 0 ? Math.abs(row[i]) + rate / MAX_SPEEDUP : 1)),
  );
  const kept = [...basis.keys()].sort((a, b) => a - b);
  const axes = kept.map((pivot) => basis.get(pivot) as Sampled);
  const restricted = (rowsOf: (plant: Realisation) => Matrix): Matrix[] => {
    const rows = plants.map(rowsOf);
    const columns = axes.map((axis) => significant(rows.map((own, c) => own.map((row) => dot(row, axis[c])))));
    return plants.map((_, c) => transpose(columns.map((column) => column[c])));
  };
  const [A, C] = [restricted((plant) => kept.map((i) => plant.A[i])), restricted((plant) => plant.C)];
  return plants.map(({ B }, c) => ({ A: A[c], B: kept.map((i) => B[i]), C: C[c] }));
}

/** Without the modes at these poles that a change of each entry by the share `doubt` could hide. */
export function withoutHiddenModes(plant: Realisation, poles: readonly Complex[], doubt: number): Realisation {
  const random = seededRandom(1);
  const perturbed = (M: Matrix): Matrix => M.map((row) => row.map((entry) => entry * (1 + doubt * (2 * random() - 1))));
  const copies = range(COPIES - 1).map(() => ({ A: perturbed(plant.A), B: perturbed(plant.B), C: perturbed(plant.C) }));
  let plants: readonly Realisation[] = [plant, ...copies];
  // Each round ends on the dual, whose unreachable modes are the unseen ones.
  for (let round = 0; round < 2; round++) {
    for (const pole of poles)
      for (let before: typeof plants | undefined; before !== plants; )
        [before, plants] = [plants, reachablePart(plants, pole)];
    plants = plants.map(dual);
  }
  return plants[0];
}
