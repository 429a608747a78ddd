// Polynomials at complex points. Coefficients run from the highest power down.
import { type Complex, modulus, type Vector } from "@polylaw/numerics";

export const quotient = (a: Complex, b: Complex): Complex => {
  const size = modulus(b);
  const [real, imaginary] = [b.real / size, b.imaginary / size];
  return {
    real: (a.real * real + a.imaginary * imaginary) / size,
    imaginary: (a.imaginary * real - a.real * imaginary) / size,
  };
};

/** A polynomial's value, and the sum of its terms' moduli. */
export function valueOfPolynomial(coefficients: Vector, s: Complex): { value: Complex; terms: number } {
  let [real, imaginary, terms] = [0, 0, 0];
  for (const coefficient of coefficients) {
    [real, imaginary] = [
      real * s.real - imaginary * s.imaginary + coefficient,
      real * s.imaginary + imaginary * s.real,
    ];
    terms = terms * modulus(s) + Math.abs(coefficient);
  }
  return { value: { real, imaginary }, terms };
}

export const derivativeOf = (coefficients: Vector): Vector =>
  coefficients.slice(0, -1).map((entry, k) => entry * (coefficients.length - 1 - k));

const NEWTON_STEPS = 3;

/** A simple root to its last digits, which an eigenvalue lacks if it is far smaller than the others. */
export function polished(coefficients: Vector, root: Complex): Complex {
  let best = root;
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const { value } = valueOfPolynomial(coefficients, best);
    const change = quotient(value, valueOfPolynomial(derivativeOf(coefficients), best).value);
    const next = { real: best.real - change.real, imaginary: best.imaginary - change.imaginary };
    if (modulus(valueOfPolynomial(coefficients, next).value) < modulus(value)) best = next;
  }
  return best;
}
