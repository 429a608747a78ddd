// Eigenvalues of a general matrix. ml-matrix's iteration has no limit, and never returns on some matrices as plain as
// [[0, -1, 0], [1, 0, 1], [0, -1, 0]].
import { NumericalError } from "./errors.js";
import { largestEntry, type Matrix, range } from "./matrix.js";
import { seededRandom } from "./random.js";
import { balance } from "./scaling.js";

export interface Complex {
  readonly real: number;
  readonly imaginary: number;
}

const MAX_SWEEPS = 300;

const complex = (real: number, imaginary = 0): Complex => ({ real, imaginary });
export const modulus = ({ real, imaginary }: Complex): number => Math.hypot(real, imaginary);
const conjugate = (a: Complex): Complex => complex(a.real, -a.imaginary);
const stretch = (a: Complex, factor: number): Complex => complex(a.real * factor, a.imaginary * factor);
const plus = (a: Complex, b: Complex, sign = 1): Complex =>
  complex(a.real + sign * b.real, a.imaginary + sign * b.imaginary);
const product = (a: Complex, b: Complex): Complex =>
  complex(a.real * b.real - a.imaginary * b.imaginary, a.real * b.imaginary + a.imaginary * b.real);

function squareRoot(a: Complex): Complex {
  const [length, angle] = [Math.sqrt(modulus(a)), Math.atan2(a.imaginary, a.real) / 2];
  return complex(length * Math.cos(angle), length * Math.sin(angle));
}

/** The similarity, by a rotation of rows and columns k and k + 1, that turns the pair [a, b] into [r, 0]. */
function rotate(H: Complex[][], k: number, a: Complex, b: Complex): void {
  if (modulus(b) === 0) return;
  const [c, s] = [a, b].map((entry) => stretch(entry, 1 / Math.hypot(modulus(a), modulus(b))));
  const turn = (first: Complex, second: Complex, cosine: Complex, sine: Complex): [Complex, Complex] => [
    plus(product(conjugate(cosine), first), product(conjugate(sine), second)),
    plus(product(cosine, second), product(sine, first), -1),
  ];
  for (let j = 0; j < H.length; j++) [H[k][j], H[k + 1][j]] = turn(H[k][j], H[k + 1][j], c, s);
  for (const row of H) [row[k], row[k + 1]] = turn(row[k], row[k + 1], conjugate(c), conjugate(s));
}

/** Of the two eigenvalues of the 2 by 2 block that ends at `last`, the one nearer its corner (Wilkinson's shift). */
function cornerEigenvalue(H: Complex[][], last: number): Complex {
  const half = stretch(plus(H[last - 1][last - 1], H[last][last], -1), 0.5);
  const root = squareRoot(plus(product(half, half), product(H[last - 1][last], H[last][last - 1])));
  const [one, other] = [plus(half, root), plus(half, root, -1)];
  return plus(H[last][last], modulus(one) < modulus(other) ? one : other);
}

/** The shifted QR iteration on the Hessenberg form, in complex arithmetic. */
function blockEigenvalues(A: Matrix): Complex[] {
  const scales = balance(A);
  const H = A.map((row, i) => row.map((entry, j) => complex((entry * scales[j]) / scales[i])));
  const size = largestEntry(H.map((row) => row.map(modulus)));
  for (let j = 0; j < H.length; j++) for (let i = H.length - 2; i > j; i--) rotate(H, i, H[i][j], H[i + 1][j]);
  const random = seededRandom(6);
  for (let last = H.length - 1, sweeps = 0; last > 0; ) {
    let first = last;
    while (first > 0 && modulus(H[first][first - 1]) > Number.EPSILON * size) first--;
    if (first > 0) H[first][first - 1] = complex(0);
    if (first === last) {
      [last, sweeps] = [last - 1, 0];
      continue;
    }
    if (++sweeps > MAX_SWEEPS) throw new NumericalError("the eigenvalues of a matrix did not converge");
    // A random shift now and then breaks any cycle.
    const nudge = stretch(complex(random(), random()), sweeps % 10 === 0 ? modulus(H[last][last - 1]) : 0);
    rotate(H, first, plus(H[first][first], plus(cornerEigenvalue(H, last), nudge), -1), H[first + 1][first]);
    for (let k = first + 1; k < last; k++) rotate(H, k, H[k][k - 1], H[k + 1][k - 1]);
  }
  return H.map((row, i) => row[i]);
}

/** The groups of states that all drive each other. A chain of integrators falls apart, and keeps its exact eigenvalues. */
function coupledGroups(A: Matrix): number[][] {
  const all = range(A.length);
  const drives = A.map((row, i) => row.map((entry, j) => entry !== 0 || i === j));
  for (const k of all) for (const i of all) if (drives[i][k]) for (const j of all) drives[i][j] ||= drives[k][j];
  return all.map((i) => all.filter((j) => drives[i][j] && drives[j][i])).filter((group, i) => group[0] === i);
}

export function eigenvalues(A: Matrix): Complex[] {
  if (!Number.isFinite(largestEntry(A))) throw new NumericalError("a matrix overflowed");
  return coupledGroups(A).flatMap((group) => blockEigenvalues(group.map((i) => group.map((j) => A[i][j]))));
}

export const spectralRadius = (A: Matrix): number => Math.max(...eigenvalues(A).map(modulus));
