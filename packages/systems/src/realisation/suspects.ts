// The poles at which a realisation may have a hidden mode: those that entries share, or that a zero cancels.
import { type Complex, modulus, type Vector } from "@polylaw/numerics";
import { REALISATION_TOLERANCE } from "@polylaw/numerics/internal";
import { polesOf, type Ratios } from "./canonical.js";
import { derivativeOf, polished, valueOfPolynomial } from "./polynomial.js";

const { nearRoots, vanishing, coefficient } = REALISATION_TOLERANCE;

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

/** One of each conjugate pair, the slowest first. */
export function suspectPoles(ratios: Ratios): Complex[] {
  const entries = ratios.flat().filter(({ top }) => top.some(Boolean));
  const suspects = new Map<string, Complex>();
  for (const entry of entries)
    for (const pole of rootsOf(entry.bottom)) {
      const isHidden = (other: typeof entry): boolean =>
        isRoot(other === entry ? other.top : [1, ...other.bottom], pole, vanishing);
      if (pole.imaginary >= 0 && entries.some(isHidden))
        suspects.set([pole.real, pole.imaginary].map((part) => part.toPrecision(15)).join(), pole);
    }
  return [...suspects.values()].sort((a, b) => modulus(a) - modulus(b));
}
