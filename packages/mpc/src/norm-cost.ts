// A terminal weight P with |P A x| + |Q x| + |R K x| <= |P x| in every mode, for the 1-norm and the infinity norm.
// First comes a norm that the loop shrinks, and then the factor that makes it pay for the stage cost.
import { contractiveNorm, fastestGrowth } from "@polylaw/lyapunov";
import {
  apply,
  cholesky,
  complement,
  extendBasis,
  identity,
  largestEntry,
  type Matrix,
  modalCoordinates,
  multiply,
  norm,
  range,
  seededRandom,
  solveLinear,
  TOLERANCE,
  times,
  transpose,
  unit,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import type { CostedMode } from "@polylaw/optimum/internal";
import { unitPolytope } from "@polylaw/verify";

const SPARE = 1 + 1e-6;
const MAX_CORNERS = 5000;
const MAX_SEARCHED_CORNERS = 300;
const MAX_ROWS = 64;
const SEARCH_STEPS = 600;

async function forInfinityNorm(modes: readonly CostedMode[], watch: Watch): Promise<Matrix | undefined> {
  const matrices = modes.map(({ A }) => A);
  const goal = (1 + fastestGrowth(matrices).growth) / 2;
  const P = (await contractiveNorm(matrices, goal, watch)) ?? (await contractiveNorm(matrices, undefined, watch));
  const ball = P && unitPolytope([...P, ...times(P, -1)]);
  if (!P || !ball) return undefined;
  const most = (M: Matrix): number => Math.max(0, ...ball.reach(M).map(({ value }) => value));
  const factors = modes.map(({ A, terms }) => terms.reduce((sum, M) => sum + most(M), 0) / (1 - most(multiply(P, A))));
  return factors.every((factor) => factor >= 0) ? times(P, SPARE * Math.max(...factors)) : undefined;
}

const sizeOf = (M: Matrix, x: Vector): number => apply(M, x).reduce((sum, entry) => sum + Math.abs(entry), 0);
const choose = (count: number, size: number): number =>
  range(size).reduce((ways, k) => (ways * (count - k)) / (k + 1), 1);

/** The directions of the vertices of |P x|_1 <= 1: at each, all but one of the states' worth of rows vanish. */
function cornersOf(P: Matrix, chosen: Matrix = [], from = 0): Vector[] {
  const states = P[0].length;
  if (chosen.length === states - 1) return complement(chosen, states).slice(0, 1);
  return P.slice(from).flatMap((row, k) => {
    const added = extendBasis(chosen, [unit(row)], TOLERANCE.dependent);
    return added.length > 0 ? cornersOf(P, [...chosen, ...added], from + k + 1) : [];
  });
}

/** The left side of the inequality is convex, so the vertices decide. */
function measured(modes: readonly CostedMode[], P: Matrix): { rate: number; factor: number } {
  const corners = cornersOf(P);
  let [rate, factor] = [corners.length > 0 ? 0 : Infinity, 0];
  for (const x of corners) {
    const now = sizeOf(P, x);
    for (const { A, terms } of modes) {
      const next = sizeOf(P, apply(A, x));
      rate = Math.max(rate, now > 1e-6 * largestEntry(P) ? next / now : Infinity);
      factor = Math.max(factor, terms.reduce((sum, M) => sum + sizeOf(M, x), 0) / (now - next));
    }
  }
  return { rate, factor };
}

/** For each pair of complex modes, rows at equal angles: as few as make a polygon that its turn cannot leave. */
function modalRows(A: Matrix): Matrix {
  return modalCoordinates(A).flatMap(({ rows, modulus }) => {
    if (rows.length === 1) return [unit(rows[0])];
    const count = Math.min(MAX_ROWS, Math.max(2, Math.ceil(Math.PI / 2 / Math.acos(Math.sqrt(modulus)))));
    const turns = range(count).map((k) => [Math.cos((Math.PI * k) / count), Math.sin((Math.PI * k) / count)]);
    return times(multiply(turns, rows), 1 / norm(rows.flat()));
  });
}

/** Seeded random steps that are kept where they lower the rate, and grow or shrink with their luck. */
function improved(modes: readonly CostedMode[], start: Matrix, watch: Watch): Matrix {
  const random = seededRandom(start.length);
  let [P, { rate }, step] = [start, measured(modes, start), 0.2];
  for (let k = 0; k < SEARCH_STEPS; k++) {
    watch.check();
    const moved = P.map((row) => row.map((entry) => entry + step * (2 * random() - 1)));
    const reached = measured(modes, moved).rate;
    step *= reached < rate ? 1.5 : 0.97;
    if (reached < rate) [P, rate] = [moved, reached];
  }
  return P;
}

function forOneNorm(given: readonly CostedMode[], shape: Matrix, watch: Watch): Matrix | undefined {
  // In these coordinates the loop shrinks the round ball, which ever more rows come near.
  const states = shape.length;
  const root = transpose(cholesky(shape) ?? identity(states));
  const back = solveLinear(root, identity(states));
  const modes = given.map(({ A, terms }) => ({
    A: multiply(root, multiply(A, back)),
    terms: terms.map((M) => multiply(M, back)),
  }));
  const random = seededRandom(1);
  const spread = (count: number): Matrix =>
    states === 2
      ? range(count).map((k) => [Math.cos((Math.PI * k) / count), Math.sin((Math.PI * k) / count)])
      : range(count).map((k) => (k < states ? identity(states)[k] : unit(range(states).map(() => random() - 0.5))));
  const isSmall = (count: number, most: number): boolean => choose(count, states - 1) <= most;
  const counts = range(MAX_ROWS).filter((count) => count >= states && (count <= 2 * states + 4 || count % 8 === 0));
  const modal = modes.length === 1 ? [modalRows(modes[0].A)] : [];
  const starts = [
    ...counts
      .filter((count) => isSmall(count, MAX_SEARCHED_CORNERS))
      .map((count) => ({ P: spread(count), isRough: true })),
    ...modal
      .filter(({ length }) => length >= states && isSmall(length, MAX_CORNERS))
      .map((P) => ({ P, isRough: false })),
  ].sort((a, b) => a.P.length - b.P.length);
  const goal = 1 - (1 - fastestGrowth(modes.map(({ A }) => A)).growth) / 10;
  for (const start of starts) {
    const P = start.isRough ? improved(modes, start.P, watch) : start.P;
    const { rate, factor } = measured(modes, P);
    if (rate < goal) return times(multiply(P, root), SPARE * factor);
  }
  return undefined;
}

/** `shape` is the P of a quadratic function that falls in the loop. */
export async function normCost(
  kind: 1 | "inf",
  modes: readonly CostedMode[],
  shape: Matrix,
  watch: Watch,
): Promise<Matrix | undefined> {
  return kind === "inf" ? forInfinityNorm(modes, watch) : forOneNorm(modes, shape, watch);
}
