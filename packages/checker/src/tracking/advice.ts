// What a claim of tracking asks of its witness besides multipliers. Any answer is sound.
import { type Box, difference, exact, identity, type Matrix, multiply, zeros } from "../logic/ball.js";
import type { Cell } from "../logic/cell.js";
import { insist } from "../logic/prover.js";
import type { Rules } from "../logic/rules.js";
import type { Lookup } from "../model/law.js";
import { vector } from "../model/read.js";
import { type Enclosure, total } from "./enclosure.js";
import type { Action, Parameters } from "./parts.js";

export type Question =
  /** The entries of a square matrix: about its inverse; or one that makes the rows about orthonormal. */
  | { readonly inverse: Matrix }
  | { readonly whitening: Matrix }
  /** A bound on the least score of a table's sets. */
  | { readonly lookup: Lookup; readonly at: Parameters; readonly tries: number }
  /** A point of the cell, and the active set there. */
  | { readonly seed: Parameters }
  /** For each action, the one whose gain is to stand for it. */
  | { readonly actions: readonly Action[]; readonly runs: Enclosure; readonly parameter: Matrix }
  /** The rows of a cell to keep. */
  | { readonly rows: Cell };

export const ask = (rules: Rules, question: Question, length?: number): number[] =>
  vector("advice", rules.prover.advice?.(question), length);

export function askMatrix(rules: Rules, question: Question, size: number): Matrix {
  const entries = ask(rules, question, size * size);
  return zeros(size).map((_, i) => exact(entries.slice(i * size, (i + 1) * size)));
}

export const pointBox = (point: readonly number[]): Box => ({ min: point, max: point });

/** At least the largest sum of a row's magnitudes. */
export const normOf = (M: Matrix): number => Math.max(...M.map(({ mid, radius }) => total([...mid, ...radius])));

/** With R = I - M G, the inverse is G (I + R + R^2 + ...). Each entry of the sum from R^2 on is within 2 |R|^2. */
export function inverseOf(rules: Rules, M: Matrix): Matrix {
  const [guess, axes] = [askMatrix(rules, { inverse: M }, M.length), identity(M.length)];
  const residual = multiply(M, guess).map((row, i) => difference(axes[i], row));
  const norm = normOf(residual);
  insist(norm < 1 / 4, "a matrix is too near to singular");
  const tail = { mid: zeros(M.length), radius: zeros(M.length).fill(2 * norm * norm + Number.MIN_VALUE) };
  return multiply(
    guess,
    residual.map((row, i) => difference(difference(axes[i], row, -1), tail)),
  );
}
