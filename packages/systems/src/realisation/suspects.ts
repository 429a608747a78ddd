// The poles at which a realisation may have a hidden mode: those that entries share, or that a zero cancels.
import { type Complex, modulus, type Vector } from "@polylaw/numerics";
import { REALISATION_TOLERANCE } from "@polylaw/numerics/internal";
import { polesOf, type Ratios } from "./canonical.js";
import { derivativeOf, polished, valueOfPolynomial } from "./polynomial.js";

const { nearRoots, sameRoot, vanishing, coefficient } = REALISATION_TOLERANCE;

const distance = (a: Complex, b: Complex): number => Math.hypot(a.real - b.real, a.imaginary - b.imaginary);

function isRoot(polynomial: Vector, point: Complex, share: number): boolean {
  const { value, terms } = valueOfPolynomial(polynomial, point);
  return modulus(value) <= share * terms;
}

/** Rounding scatters a root of multiplicity m, but it is a simple root of the derivative of order m - 1. */
function rootsOf(bottom: Vector): Complex[] {
  const [whole, poles] = [[1, ...bottom], polesOf(bottom)];
  const roots = poles.map((pole) => {
    const near = poles.filter((other) => distance(pole, other) <= nearRoots * modulus(pole));
    near.sort((a, b) => distance(pole, a) - distance(pole, b));
    for (let count = near.length; count > 1; count--) {
      const cluster = near.slice(0, count);
      const mean = (part: keyof Complex): number => cluster.reduce((sum, own) => sum + own[part], 0) / count;
      const chain: Vector[] = [whole];
      while (chain.length < count) chain.push(derivativeOf(chain[chain.length - 1]));
      const root = polished(chain[count - 1], { real: mean("real"), imaginary: mean("imaginary") });
      if (chain.every((own) => isRoot(own, root, coefficient))) return root;
    }
    return polished(whole, pole);
  });
  return bottom.at(-1) === 0 ? [{ real: 0, imaginary: 0 }, ...roots] : roots;
}

/** One of each conjugate pair, the slowest first. Of the entries that share a pole, the one that fixes it best gives it. */
export function suspectPoles(ratios: Ratios): Complex[] {
  const entries = ratios.flat().filter(({ top }) => top.some(Boolean));
  const found = entries.flatMap((entry) => {
    const whole = [1, ...entry.bottom];
    const isSuspect = (pole: Complex): boolean =>
      entries.some((other) => isRoot(other === entry ? other.top : [1, ...other.bottom], pole, vanishing));
    return rootsOf(entry.bottom)
      .filter((pole) => pole.imaginary >= 0 && isSuspect(pole))
      .map((pole) => {
        const slope = modulus(valueOfPolynomial(derivativeOf(whole), pole).value);
        return { pole, whole, condition: valueOfPolynomial(whole, pole).terms / slope || 0 };
      });
  });
  const suspects: Complex[] = [];
  for (const { pole, whole } of found.sort((a, b) => a.condition - b.condition || 0)) {
    const isSame = (other: Complex): boolean =>
      distance(pole, other) <= sameRoot * modulus(pole) && isRoot(whole, other, coefficient);
    if (!suspects.some(isSame)) suspects.push(pole);
  }
  // Errors grow with each removal, and integrators matter most: those of s, and those of z.
  const speed = (pole: Complex): number => Math.min(modulus(pole), distance(pole, { real: 1, imaginary: 0 }));
  return suspects.sort((a, b) => speed(a) - speed(b));
}
