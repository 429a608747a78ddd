// Compares a realisation's frequency response with that of the polynomials.
import { type Complex, dot, filled, largest, modulus, range } from "@polylaw/numerics";
import { countWork, REALISATION_TOLERANCE } from "@polylaw/numerics/internal";
import { polesOf, type Ratio, type Ratios, type Realisation } from "./canonical.js";
import { quotient, valueOfPolynomial } from "./polynomial.js";

/** A direction in which poles seldom lie from each other. */
const [ALONG, ACROSS] = [Math.cos(1), Math.sin(1)];
const NEARNESS = [1, 0.01];

/** A function's value, and the most that it changes by, for each share by which its coefficients do. */
function valueOfRatio({ top, bottom }: Ratio, s: Complex): { value: Complex; sensitivity: number } {
  const [above, below] = [valueOfPolynomial(top, s), valueOfPolynomial([1, ...bottom], s)];
  const value = quotient(above.value, below.value);
  return { value, sensitivity: (above.terms + modulus(value) * below.terms) / modulus(below.value) };
}

/** C (sI - A)^-1 B, by Gauss-Jordan elimination, which passes over the many zeros. */
function responseAt({ A, B, C }: Realisation, s: Complex): Complex[][] {
  const [order, width] = [A.length, A.length + B[0].length];
  const rows = A.map((row, i) => ({
    re: [...row.map((entry, j) => (i === j ? s.real - entry : -entry)), ...B[i]],
    im: filled(width).fill(s.imaginary, i, i + 1),
    size: Math.max(largest(row), modulus(s)),
  }));
  for (let k = 0; k < order; k++) {
    countWork(order * width);
    const shares = rows.map(({ re, im, size }, i) => (i < k ? -1 : (Math.abs(re[k]) + Math.abs(im[k])) / size));
    const best = Math.max(k, shares.indexOf(Math.max(...shares)));
    [rows[k], rows[best]] = [rows[best], rows[k]];
    const top = rows[k];
    for (const { re, im } of rows) {
      if (re === top.re || (re[k] === 0 && im[k] === 0)) continue;
      const { real, imaginary } = quotient(
        { real: re[k], imaginary: im[k] },
        { real: top.re[k], imaginary: top.im[k] },
      );
      for (let j = k + 1; j < width; j++) {
        re[j] -= real * top.re[j] - imaginary * top.im[j];
        im[j] -= real * top.im[j] + imaginary * top.re[j];
      }
    }
  }
  const states = range(width - order).map((j) => {
    const x = rows.map(({ re, im }, i) =>
      quotient({ real: re[order + j], imaginary: im[order + j] }, { real: re[i], imaginary: im[i] }),
    );
    return [x.map(({ real }) => real), x.map(({ imaginary }) => imaginary)];
  });
  return C.map((row) => states.map(([re, im]) => ({ real: dot(row, re), imaginary: dot(row, im) })));
}

/** Points where each mode shows: near its pole, on the scale of its distance from rest, which is at s = 0 or at z = 1. */
export function testPoints(ratios: Ratios): Complex[] {
  const bottoms = new Map(
    ratios.flat().flatMap(({ top, bottom }) => (top.some(Boolean) ? [[`${bottom}`, bottom]] : [])),
  );
  const poles = [...bottoms.values()].flatMap(polesOf).filter(({ imaginary }) => imaginary >= 0);
  const slowest = Math.min(1, ...poles.map(modulus).filter(Boolean));
  const points = new Map<string, Complex>();
  for (const pole of [...poles, { real: 0, imaginary: 0 }]) {
    const fromOne = Math.hypot(pole.real - 1, pole.imaginary);
    const scales = [modulus(pole) || slowest, ...(fromOne < 0.1 ? [fromOne] : [])];
    for (const radius of scales.flatMap((scale) => NEARNESS.map((share) => share * scale))) {
      const point = { real: pole.real + radius * ALONG, imaginary: pole.imaginary + radius * ACROSS };
      const key = [pole.real, pole.imaginary, radius].map((part) => part.toPrecision(3)).join();
      if (radius > REALISATION_TOLERANCE.nearestPoint * modulus(pole)) points.set(key, point);
    }
  }
  return [...points.values()];
}

/** Each entry is held to its own size, so a weak channel counts as a strong one does. */
export function hasResponse(plant: Realisation, ratios: Ratios, points: readonly Complex[]): boolean {
  const { response, coefficient, crosstalk } = REALISATION_TOLERANCE;
  return points.every((s) => {
    const wanted = ratios.map((row) => row.map((ratio) => valueOfRatio(ratio, s)));
    const sizes = wanted.map((row) => row.map(({ value }) => modulus(value) || 0));
    const [ofRows, ofColumns] = [sizes.map(largest), sizes[0].map((_, j) => largest(sizes.map((row) => row[j])))];
    return responseAt(plant, s).every((row, i) =>
      row.every(({ real, imaginary }, j) => {
        const { value, sensitivity } = wanted[i][j];
        const allowed =
          response * sizes[i][j] + coefficient * sensitivity + crosstalk * Math.min(ofRows[i], ofColumns[j]);
        // Where the polynomials overflow, they say nothing.
        return !Number.isFinite(allowed) || Math.hypot(real - value.real, imaginary - value.imaginary) <= allowed;
      }),
    );
  });
}
