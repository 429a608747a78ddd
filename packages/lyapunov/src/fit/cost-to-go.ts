// A piecewise affine V for more pieces than one LP can hold, by value iteration: each piece in turn is given the least
// affine function that is above |x| + V(next) at its transitions' vertices. Loops that contract quickly soon settle.
// Under a ceiling, a transition that would ask for more is left out of the region instead, by asking for the ceiling.

import { QuadraticForm, type WorkLimit, worstExcess } from "@polylaw/geometry/internal";
import { solveQps, type Table, toTable } from "@polylaw/kernels";
import {
  add,
  apply,
  diagonal,
  dot,
  filled,
  type Matrix,
  multiply,
  norm,
  range,
  seededRandom,
  times,
  transpose,
  type Vector,
} from "@polylaw/numerics";
import type { NormalisedLoop } from "@polylaw/verify/internal";
import { cornersOf, type Patch } from "../cells.js";
import { transitionsOf } from "./transitions.js";

const MAX_TRANSITIONS = 400_000;
const MAX_SWEEPS = 150;
/** Under a ceiling, a piece that is raised more often is left out. */
const MAX_RAISES = 20;
/** A piece is raised once it decreases by less than this share of |x|. */
const ENOUGH = 0.1;
/** Values this far above |x| are on their way to infinity. */
const DIVERGED = 1e5;
/** The weight that keeps a flat piece's slope from running away. */
const SLOPE_WEIGHT = 1e-3;
const CEILINGS = [Infinity, 100, 10, 1, 0.1];
/** The region ends at this share of the ceiling. */
const UNDER_CEILING = 0.99;
const PROBES = 3000;
/** No lower ceiling is tried once this share of them is in the region. */
const GOOD_SHARE = 0.8;

interface Move {
  readonly to: number;
  readonly points: Matrix;
  readonly next: Matrix;
  readonly sizes: Vector;
  /** Rays from the origin cannot be left out. */
  readonly isOnRays: boolean;
}

interface Envelope {
  /** The first is the piece's own corners, which lead nowhere. */
  readonly moves: readonly Move[];
  /** The QP for the least function above given heights. A piece at the origin has no constant. */
  readonly H: Table;
  readonly G: Table;
  readonly isAtOrigin: boolean;
  /** Whether some state of it leaves the pieces, or violates a constraint. */
  readonly escapes: boolean;
}

export interface CostToGo {
  /** Each patch's z'Mz. */
  readonly forms: readonly Matrix[];
  readonly rate: number;
  readonly bound?: number;
}

function envelopeOf(moves: readonly Move[], isAtOrigin: boolean, escapes: boolean): Envelope {
  const { points: corners, sizes } = moves[0];
  const states = corners[0].length - 1;
  const width = isAtOrigin ? states : states + 1;
  const [own, all] = [corners, moves.flatMap(({ points }) => points)].map((some) => some.map((z) => z.slice(0, width)));
  const slopes = diagonal(filled(width, SLOPE_WEIGHT * corners.length * Math.max(...sizes) ** 2).fill(0, states));
  const H = toTable(add(multiply(transpose(own), own), slopes), width);
  return { moves, H, G: toTable(times(all, -1), width), isAtOrigin, escapes };
}

/** Each piece's [q, r], and the rate; or nothing if the values do not settle. */
function iterate(
  envelopes: readonly Envelope[],
  ceiling: number,
  workLimit: WorkLimit,
): { values: Vector[]; rate: number } | undefined {
  const width = envelopes[0].moves[0].points[0].length;
  const flat = filled(width).with(-1, ceiling);
  const values = envelopes.map(({ escapes, isAtOrigin }): Vector => (escapes && !isAtOrigin ? flat : filled(width)));
  const raises = filled(envelopes.length);
  const leftOut = new Set<Move>();
  const nearness = envelopes.map(({ isAtOrigin, moves }) => (isAtOrigin ? 0 : Math.min(...moves[0].sizes)));
  const order = range(envelopes.length).sort((a, b) => nearness[a] - nearness[b]);
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    let [isSettled, rate] = [true, 0];
    for (const piece of order) {
      const { moves, H, G, isAtOrigin } = envelopes[piece];
      if (values[piece] === flat) continue;
      workLimit.spend(20 * G.rows);
      let isLow = false;
      const heights = moves.flatMap((move) => {
        const { to, points, next, sizes, isOnRays } = move;
        const own = points.map((z) => dot(values[piece], z));
        const after = next.map((z) => (to < 0 ? 0 : Math.max(0, dot(values[to], z))));
        if (!isOnRays && after.reduce((a, b) => a + b) >= UNDER_CEILING * ceiling * after.length) leftOut.add(move);
        if (leftOut.has(move)) {
          isLow ||= own.some((value) => value < ((1 + UNDER_CEILING) / 2) * ceiling);
          return own.map(() => ceiling);
        }
        return own.map((value, k) => {
          isLow ||= value < after[k] + ENOUGH * sizes[k];
          rate = Math.max(rate, after[k] / value);
          return after[k] + sizes[k];
        });
      });
      if (!isLow) continue;
      isSettled = false;
      const w = toTable(times([heights], -1), G.rows);
      const { outcomes, points } = solveQps({ H, G, f: toTable([[]], H.rows), w });
      const isLost = outcomes[0] !== "optimal" || heights.some((height) => height > DIVERGED);
      if (isLost && (isAtOrigin || ceiling === Infinity)) return undefined;
      const isGivenUp = !isAtOrigin && ceiling < Infinity && (isLost || ++raises[piece] > MAX_RAISES);
      values[piece] = isGivenUp ? flat : [...points.data, 0].slice(0, width);
    }
    if (isSettled) return { values, rate };
  }
  return undefined;
}

/** Random states, each with its patch, by which regions are compared. */
function probesOf(loop: NormalisedLoop, patches: readonly Patch[]): { z: Vector; patch: number }[] {
  const [boxIndex, random] = [loop.indexOf(patches), seededRandom(1)];
  return range(PROBES).flatMap((k) => {
    const z = [...range(loop.system.states).map(() => (2 * random() - 1) / 2 ** (k % 3)), 1];
    const patch = boxIndex.near({ min: z, max: z }).find((own) => worstExcess(patches[own].rows, z) <= 0);
    return patch === undefined ? [] : { z, patch };
  });
}

export async function costToGo(
  loop: NormalisedLoop,
  patches: readonly Patch[],
  escaping: ReadonlySet<number>,
  workLimit: WorkLimit,
): Promise<CostToGo | undefined> {
  const moveOf = (to: number, points: Matrix, next: Matrix, isOnRays: boolean): Move => {
    const sizes = points.map((z) => norm(z.slice(0, -1)));
    return { to, points, next, sizes, isOnRays };
  };
  const moves = patches.map(({ rows }) => cornersOf(loop, rows)).map((own) => [moveOf(-1, own, own, true)]);
  const transitions = transitionsOf(loop, patches, MAX_TRANSITIONS);
  if (!transitions || moves.some(([{ points }]) => points.length === 0)) return undefined;
  for (const { from, to, map, points, cone } of transitions) {
    const next = points.map((z) => apply(map, z));
    if (points.length > 0) moves[from].push(moveOf(to, points, next, !!cone));
  }
  const envelopes = patches.map(({ rows }, k) => envelopeOf(moves[k], !!loop.shapeOf(rows).cone, escaping.has(k)));
  const probes = probesOf(loop, patches);
  let best: (CostToGo & { held: number }) | undefined;
  for (const [done, ceiling] of CEILINGS.entries()) {
    await workLimit.watch.pause({ stage: "value iteration", done, total: CEILINGS.length });
    const found = ceiling === Infinity && escaping.size > 0 ? undefined : iterate(envelopes, ceiling, workLimit);
    if (!found) continue;
    const { values, rate } = found;
    const bound = UNDER_CEILING * ceiling;
    const held = probes.filter(({ z, patch }) => dot(values[patch], z) < bound).length;
    if (best && held <= best.held) break;
    const forms = values.map((own) => QuadraticForm.affine(own).M);
    best = { forms, rate: (1 + 99 * rate) / 100, ...(bound < Infinity && { bound }), held };
    if (held > GOOD_SHARE * probes.length) break;
  }
  return best;
}
