// A certified set may be far smaller than its domain. It is then checked again, in coordinates of its own size.

import type { Terms } from "@polylaw/controller/internal";
import { worstExcess } from "@polylaw/geometry/internal";
import {
  addScaled,
  type Frame,
  filled,
  fromFrame,
  PROOF_TOLERANCE,
  scaled,
  TOLERANCE,
  type Vector,
} from "@polylaw/numerics/internal";
import { centred } from "../closed-loop-system.js";
import type { LyapunovConditions } from "./conditions.js";

/** In a frame this many times a set's size, the membership tolerance is still small beside the set. */
const ROOM = PROOF_TOLERANCE.guardedShare / TOLERANCE.domain;
const MAX_HALVINGS = 60;

/** Points of a piece that lie in the certified set, and reach about as far as it does. */
function pointsIn({ loop, pieces }: LyapunovConditions, index: number, bound: number): Vector[] {
  const { plain, system } = loop;
  const { form, rows } = pieces[index];
  const vertices = plain.verticesOn(pieces[index], 0);
  if (bound === Infinity || vertices.length === 0) return [...vertices];
  const origin = filled(system.states + 1).with(-1, 1);
  const starts = worstExcess(rows, origin) <= loop.reach ? [origin, ...vertices] : vertices;
  const lowest = starts.reduce((a, b) => (form.at(b) < form.at(a) ? b : a));
  if (form.at(lowest) > bound) return [];
  const drawnIn = (vertex: Vector): Vector => {
    let point = vertex;
    for (let k = 0; k < MAX_HALVINGS && form.at(point) > bound; k++) point = scaled(addScaled(point, 1, lowest), 0.5);
    return point;
  };
  return [lowest, ...vertices.map(drawnIn)];
}

/** The frame in which to check the set again, if the loop's own is too large for it. */
export function focusOf(conditions: LyapunovConditions, { bound = Infinity }: Partial<Terms> = {}): Frame | undefined {
  const { system, frame, reach } = conditions.loop;
  if (system.isHomogeneous) return undefined;
  const [min, max] = [filled(system.states, Infinity), filled(system.states, -Infinity)];
  const shareOf = (j: number): number => Math.min(1, (ROOM * Math.max(max[j] - min[j], reach)) / 2);
  for (const index of conditions.pieces.keys()) {
    for (const point of pointsIn(conditions, index, bound))
      for (const j of min.keys()) [min[j], max[j]] = [Math.min(min[j], point[j]), Math.max(max[j], point[j])];
    if (min.every((_, j) => shareOf(j) === 1)) return undefined;
  }
  if (min.includes(Infinity)) return undefined;
  const middle = min.map((low, j) => (shareOf(j) < 1 ? (low + max[j]) / 2 : 0));
  return centred({ centre: fromFrame(frame, middle), halfWidth: frame.halfWidth.map((half, j) => half * shareOf(j)) });
}
