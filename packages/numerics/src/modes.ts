// Left eigenvectors, by back substitution in the Schur form.
import { type Complex, modulus } from "./eigenvalues.js";
import { dot, filled, largestEntry, type Matrix, multiply, norm, times, transpose } from "./matrix.js";
import { type Block, blocksOf, schur } from "./schur.js";

const complex = (real: number, imaginary = 0): Complex => ({ real, imaginary });
const minus = (a: Complex, b: Complex): Complex => complex(a.real - b.real, a.imaginary - b.imaginary);
const product = (a: Complex, b: Complex): Complex =>
  complex(a.real * b.real - a.imaginary * b.imaginary, a.real * b.imaginary + a.imaginary * b.real);

/** a / b, where b is raised to the roundoff if it is smaller, as it is at a repeated eigenvalue. */
function quotient(a: Complex, b: Complex): Complex {
  const size = modulus(b);
  return product(
    a,
    size > Number.EPSILON ? complex(b.real / size ** 2, -b.imaginary / size ** 2) : complex(1 / Number.EPSILON),
  );
}

/** The real and imaginary parts of the eigenvector of a block of T, whose largest entry is about one. */
function eigenvector(T: Matrix, own: Block, earlier: readonly Block[]): Matrix {
  let parts = [filled(T.length), filled(T.length)];
  const put = (i: number, { real, imaginary }: Complex): void => {
    [parts[0][i], parts[1][i]] = [real, imaginary];
  };
  // The entries of (eigenvalue I - T), and of T times the part of the vector that is known.
  const entry = (i: number, j: number): Complex =>
    i === j ? complex(own.real - T[i][i], own.imaginary) : complex(-T[i][j]);
  const known = (i: number): Complex => complex(dot(T[i], parts[0]), dot(T[i], parts[1]));
  if (own.first === own.last) put(own.first, complex(1));
  else {
    put(own.first, complex(T[own.first][own.last]));
    put(own.last, entry(own.first, own.first));
  }
  for (const { first, last } of earlier.toReversed()) {
    parts = times(parts, 1 / largestEntry(parts));
    if (first === last) {
      put(first, quotient(known(first), entry(first, first)));
      continue;
    }
    // Elimination with complete pivoting, on row i and column j, since the block may be all but singular.
    const [[i, j]] = [first, last]
      .flatMap((row) => [first, last].map((column) => [row, column]))
      .sort((a, b) => modulus(entry(b[0], b[1])) - modulus(entry(a[0], a[1])));
    const [k, l] = [first + last - i, first + last - j];
    const [factor, side] = [quotient(entry(k, j), entry(i, j)), known(i)];
    const other = quotient(minus(known(k), product(factor, side)), minus(entry(k, l), product(factor, entry(i, l))));
    put(l, other);
    put(j, quotient(minus(side, product(entry(i, l), other)), entry(i, j)));
  }
  return parts.slice(0, own.last - own.first + 1);
}

/** The coordinates in which a matrix only scales, or turns and scales: one row for each real mode, and two for each complex pair. */
export function modalCoordinates(A: Matrix): { rows: Matrix; modulus: number }[] {
  const { T, V } = schur(transpose(A, A.length));
  const size = largestEntry(T) || 1;
  const scaled = T.map((row) => row.map((entry) => entry / size));
  return blocksOf(scaled).map((block, k, blocks) => {
    const rows = multiply(eigenvector(scaled, block, blocks.slice(0, k)), V);
    return { rows: times(rows, 1 / norm(rows.flat())), modulus: size * Math.hypot(block.real, block.imaginary) };
  });
}
