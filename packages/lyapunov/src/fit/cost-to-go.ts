// A piecewise affine V for more pieces than one LP can hold, by value iteration: each piece in turn is given the least
// affine function that is above |x| + V(next) at its transitions' vertices. Loops that contract quickly soon settle.
import { solveQps, type Table, toTable } from "@polylaw/kernels";
import {
  add,
  apply,
  diagonal,
  dot,
  filled,
  largest,
  type Matrix,
  multiply,
  norm,
  times,
  transpose,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import { type Effort, Form, type FramedLoop } from "@polylaw/verify";
import { cornersOf, type Patch } from "../cells.js";
import { transitionsOf } from "./transitions.js";

const MAX_TRANSITIONS = 400_000;
const MAX_SWEEPS = 60;
/** A piece is raised once it falls by less than this share of |x|. */
const ENOUGH = 0.1;
/** Values this far above |x| are on their way to infinity. */
const DIVERGED = 1e5;
/** The weight that keeps a flat piece's slope from running away. */
const SLOPE_WEIGHT = 1e-3;
/** The pieces that come this near the origin are taken in, for as long as they settle. */
const RADII = [0, 0.1, 0.15, 0.2, 0.3, 0.5, Infinity];

interface Sample {
  readonly point: Vector;
  readonly size: number;
  /** The next state, and its piece. A piece's own corners have none. */
  readonly next: Vector;
  readonly to: number;
}

interface Envelope {
  readonly samples: readonly Sample[];
  /** The QP for the least function above given heights. A piece at the origin has no constant. */
  readonly H: Table;
  readonly G: Table;
  /** How near the origin its nearest corner is. */
  readonly distance: number;
}

function envelopeOf(corners: Matrix, samples: readonly Sample[], isAtOrigin: boolean): Envelope {
  const states = corners[0].length - 1;
  const width = isAtOrigin ? states : states + 1;
  const [own, points] = [corners, samples.map(({ point }) => point)].map((some) => some.map((z) => z.slice(0, width)));
  const size = Math.max(...corners.map((z) => norm(z.slice(0, -1))));
  const slopes = diagonal(filled(width, SLOPE_WEIGHT * corners.length * size ** 2).fill(0, states));
  return {
    samples,
    H: toTable(add(multiply(transpose(own), own), slopes), width),
    G: toTable(times(points, -1), width),
    distance: isAtOrigin ? 0 : Math.min(...corners.map((z) => largest(z.slice(0, -1)))),
  };
}

/** Each piece's [q, r], or undefined for one that is left out; or nothing if the values do not settle. */
function iterate(envelopes: readonly Envelope[], radius: number, effort: Effort): (Vector | undefined)[] | undefined {
  const values = envelopes.map(({ distance, H }): Vector | undefined =>
    distance <= radius ? filled(H.rows) : undefined,
  );
  const order = [...envelopes.keys()]
    .filter((k) => values[k])
    .sort((a, b) => envelopes[a].distance - envelopes[b].distance);
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    let isSettled = true;
    for (const piece of order) {
      const { samples, H, G } = envelopes[piece];
      const after = samples.map(({ next, to }) => Math.max(0, dot(values[to] ?? [], next)));
      effort.spend(4 * samples.length);
      if (samples.every(({ point, size }, k) => dot(values[piece] ?? [], point) >= after[k] + ENOUGH * size)) continue;
      const w = toTable([samples.map(({ size }, k) => -size - after[k])], samples.length);
      const { outcomes, points } = solveQps({ H, G, f: toTable([[]], H.rows), w });
      if (outcomes[0] !== "optimal" || samples.some(({ size }, k) => after[k] > DIVERGED * size)) return undefined;
      [values[piece], isSettled] = [[...points.data], false];
    }
    if (isSettled) return values;
  }
  return undefined;
}

/** The z'Mz of each patch that it could cover. */
export async function costToGo(
  loop: FramedLoop,
  patches: readonly Patch[],
  effort: Effort,
  watch: Watch,
): Promise<Map<Patch, Matrix> | undefined> {
  const sampleAt = (point: Vector, next: Vector, to: number): Sample => ({
    point,
    size: norm(point.slice(0, -1)),
    next,
    to,
  });
  const corners = patches.map(({ rows }) => cornersOf(loop, rows));
  const samples = corners.map((own) => own.map((z) => sampleAt(z, [], -1)));
  const transitions = transitionsOf(loop, patches, MAX_TRANSITIONS);
  if (!transitions || corners.some(({ length }) => length === 0)) return undefined;
  for (const { from, to, map, points } of transitions)
    for (const z of points) samples[from].push(sampleAt(z, apply(map, z), to));
  const envelopes = patches.map(({ rows }, k) => envelopeOf(corners[k], samples[k], !!loop.shapeOf(rows).cone));
  let values: (Vector | undefined)[] | undefined;
  for (const [done, radius] of RADII.entries()) {
    await watch.pause({ stage: "value iteration", done, total: RADII.length });
    const wider = iterate(envelopes, radius, effort);
    if (!wider) break;
    values = wider;
  }
  const formOf = (own: Vector): Matrix => Form.affine([...own, 0].slice(0, loop.subject.states + 1)).M;
  return values && new Map(values.flatMap((own, k) => (own ? [[patches[k], formOf(own)] as const] : [])));
}
