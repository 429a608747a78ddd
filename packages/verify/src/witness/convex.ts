// Where a quadratic is strictly convex, one row can be enough to keep it above zero. Then the combination has a formula.
import type { Combination } from "@polylaw/checker/internal";
import type { CellLp } from "./cell-lp.js";
import { type LocalQuadratic, unscaled } from "./local-quadratic.js";

/** L with L L' the quadratic's Hessian, on the variables that it has; or undefined, unless that is definite. */
function factorOf({ entries }: LocalQuadratic, used: readonly number[], order: number): number[][] | undefined {
  const L: number[][] = [];
  for (const [i, first] of used.entries()) {
    L.push([]);
    for (let j = 0; j <= i; j++) {
      let rest = entries[first * order + used[j]];
      for (let k = 0; k < j; k++) rest -= L[i][k] * L[j][k];
      if (j === i && !(rest > 0)) return undefined;
      L[i].push(j < i ? rest / L[j][j] : Math.sqrt(rest));
    }
  }
  return L;
}

/** With y = L't + shift, the quadratic is |y|^2 + least. A row a . y + c <= 0 with c > 0 keeps |y| above c / |a|. */
export function convexCombination(lp: CellLp, quadratic: LocalQuadratic, index: number): Combination | undefined {
  const { size, count, table } = lp;
  const { entries } = quadratic;
  const order = size + 1;
  const used = [...lp.half.keys()].filter((j) => entries[j * order + j] !== 0 || entries[j * order + size] !== 0);
  const L = factorOf(quadratic, used, order);
  if (!L) return undefined;
  const solved = (entryAt: (j: number) => number): number[] => {
    const result: number[] = [];
    for (let i = 0; i < used.length; i++) {
      let rest = entryAt(used[i]);
      for (let k = 0; k < i; k++) rest -= L[i][k] * result[k];
      result.push(rest / L[i][i]);
    }
    return result;
  };
  const dot = (first: number[], second: number[]): number => first.reduce((sum, own, j) => sum + own * second[j], 0);
  const shift = solved((j) => entries[j * order + size]);
  const least = entries[order * order - 1] - dot(shift, shift);
  let best = { value: least, row: -1, weight: 0, normal: shift };
  for (let row = count - 1; row >= 0 && !(best.value > 2 * quadratic.noise); row--) {
    const normal = solved((j) => table[row * order + j]);
    let offset = table[row * order + size] - dot(normal, shift);
    for (let j = 0; j < size; j++) if (!used.includes(j)) offset -= Math.abs(table[row * order + j]);
    const weight = (2 * offset) / dot(normal, normal);
    const value = least + (weight * offset) / 2;
    if (offset > 0 && value > best.value && value < Infinity) best = { value, row, weight, normal };
  }
  if (!(best.value > 0)) return undefined;
  const { row, weight, normal } = best;
  const squares = used.map((_, k) => {
    const square: number[] = new Array(order).fill(0);
    for (let i = k; i < used.length; i++) square[used[i]] = L[i][k];
    return unscaled(square.with(size, shift[k] + (weight * normal[k]) / 2), lp, 1);
  });
  return { rows: row < 0 ? [] : [row, weight / lp.lengths[row]], quadratics: [index, 1 / quadratic.size], squares };
}
