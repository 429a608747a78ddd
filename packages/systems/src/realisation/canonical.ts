// Transfer functions, and their realisations in companion form.
import {
  type Complex,
  eigenvalues,
  filled,
  identity,
  largest,
  type Matrix,
  modulus,
  nearestPowerOfTwo,
  TOLERANCE,
  transpose,
  type Vector,
  zeros,
} from "@polylaw/numerics";

export type Realisation = Readonly<Record<"A" | "B" | "C", Matrix>>;

/** A strictly proper function: (top[0] s^(n-1) + ... + top[n-1]) / (s^n + bottom[0] s^(n-1) + ... + bottom[n-1]). */
export interface Ratio {
  readonly top: Vector;
  readonly bottom: Vector;
}

/** A row for each output, and a column for each input. */
export type Ratios = readonly (readonly Ratio[])[];

/** A proper function, as its direct gain and the rest. Neither polynomial starts with a zero. */
export function divided(numerator: Vector, [leading, ...rest]: Vector): Ratio & { readonly direct: number } {
  const bottom = rest.map((entry) => entry / leading);
  const padded = [...filled(rest.length + 1 - numerator.length), ...numerator.map((entry) => entry / leading)];
  const [direct, ...others] = padded;
  if (direct === 0) return { top: others, bottom, direct };
  const top = others.map((entry, k) => {
    const left = entry - direct * bottom[k];
    return Math.abs(left) < TOLERANCE.cancelled * Math.abs(entry) ? 0 : left;
  });
  return { top, bottom, direct };
}

const companion = (bottom: Vector): number[][] => [
  bottom.map((entry) => 0 - entry),
  ...identity(bottom.length).slice(0, -1),
];

/** The controller canonical form, as MATLAB's and SciPy's tf2ss give it. */
export const controllerForm = ({ top, bottom }: Ratio): Realisation => ({
  A: companion(bottom),
  B: bottom.map((_, i) => [i === 0 ? 1 : 0]),
  C: [top],
});

/** The poles, without those at the origin. */
export function polesOf(bottom: Vector): Complex[] {
  const order = bottom.findLastIndex(Boolean) + 1;
  return order > 0 ? eigenvalues(companion(bottom.slice(0, order))) : [];
}

export const dual = ({ A, B, C }: Realisation): Realisation => ({
  A: transpose(A, A.length),
  B: transpose(C, A.length),
  C: transpose(B, B[0]?.length ?? 0),
});

interface Block {
  readonly output: number;
  readonly bottom: Vector;
  /** By input. */
  readonly tops: Map<number, Vector>;
}

/** The entries of a row that have one denominator share a block. */
function blocksOf(ratios: Ratios): Block[] {
  const blocks = new Map<string, Block>();
  for (const [output, row] of ratios.entries())
    for (const [input, { top, bottom }] of row.entries()) {
      if (!top.some(Boolean)) continue;
      const key = `${output} ${bottom}`;
      const block = blocks.get(key) ?? { output, bottom, tops: new Map() };
      blocks.set(key, block);
      block.tops.set(input, top);
    }
  return [...blocks.values()];
}

/** The order of `observerForm`. */
export const orderByRows = (ratios: Ratios): number =>
  blocksOf(ratios).reduce((sum, { bottom }) => sum + bottom.length, 0);

/**
 * Blocks in observer canonical form. Their chains have the poles' moduli in place of ones, the fastest first, so that each
 * state is about as large as its output. With `unitInputs`, each block's largest entry of B is about one instead.
 */
export function observerForm(ratios: Ratios, unitInputs = false): Realisation {
  const order = orderByRows(ratios);
  const [A, B, C] = [zeros(order, order), zeros(order, ratios[0].length), zeros(ratios.length, order)];
  let start = 0;
  for (const { output, bottom, tops } of blocksOf(ratios)) {
    const rates = polesOf(bottom)
      .map(modulus)
      .filter(Boolean)
      .sort((a, b) => b - a);
    // Rounding the products, and not their factors, keeps a long chain from drifting.
    let product = 1;
    const units = bottom.map((_, k) => {
      if (k > 0) product *= rates[k - 1] ?? rates.at(-1) ?? 1;
      return nearestPowerOfTwo(product);
    });
    const gains = [...tops.values()].map((top) => largest(top.map((entry, k) => entry / units[k])));
    const gain = unitInputs ? nearestPowerOfTwo(largest(gains)) : 1;
    C[output][start] = gain;
    for (const [k, unit] of units.entries()) {
      A[start + k][start] = 0 - bottom[k] / unit;
      if (k > 0) A[start + k - 1][start + k] = unit / units[k - 1];
      for (const [input, top] of tops) B[start + k][input] = top[k] / unit / gain;
    }
    start += bottom.length;
  }
  return { A, B, C };
}
