// A certified set may be far smaller than its domain. It is then checked again, in coordinates of its own size.

import { type Certificate, type Controller, evaluate, type Piece } from "@polylaw/controller/internal";
import { quadraticAt } from "@polylaw/geometry";
import { pack, rowsIn, VertexSpace, type WorkLimit } from "@polylaw/geometry/internal";
import {
  add,
  addScaled,
  type Frame,
  filled,
  fromFrame,
  PROOF_TOLERANCE,
  scaled,
  TOLERANCE,
  type Vector,
  zeros,
} from "@polylaw/numerics/internal";
import { centred } from "./closed-loop-system.js";

/** On a scale this many times a set's size, the membership tolerance is still small beside the set. */
const ROOM = PROOF_TOLERANCE.guardedShare / TOLERANCE.domain;
const MAX_HALVINGS = 60;

/** Where some piece is at most the bound. */
export interface CertifiedSet {
  readonly pieces: readonly Piece[];
  readonly bound?: number;
}

/** Undefined unless the certificate is in pieces. */
export function certifiedSetOf(certificate: Certificate, controller?: Controller): CertifiedSet | undefined {
  if (certificate.claim === "stays") return { pieces: certificate.region };
  const { function: V, bound } = certificate;
  if (V.kind === "pieces") return { pieces: V.pieces, bound };
  if (V.kind !== "cost" || !controller) return undefined;
  const pieces = controller.law.regions.map(({ A, b, value }) => ({
    A,
    b,
    ...value,
    ...(V.P && { P: add(value.P, V.P) }),
  }));
  return { pieces, bound };
}

/** For each piece in turn, states of the set that reach about as far as its part there does. */
function* statesOf(
  { pieces, bound = Infinity }: CertifiedSet,
  frame: Frame,
  workLimit: WorkLimit,
): Generator<Vector[]> {
  const origin = filled(frame.centre.length);
  const space = new VertexSpace(origin.length, workLimit);
  for (const { P = zeros(origin.length, origin.length), q = origin, r = 0, ...set } of pieces) {
    const valueAt = (x: Vector): number => quadraticAt({ P, q, r }, x);
    const vertices = space
      .verticesOn(pack(rowsIn(set, frame), origin.length + 1), 0)
      .map((vertex) => fromFrame(frame, vertex.slice(0, -1)));
    const starts = set.b.every((own) => own >= 0) ? [origin, ...vertices] : vertices;
    const lowest = starts.reduce((a, b) => (valueAt(b) < valueAt(a) ? b : a), starts[0]);
    const drawnIn = (vertex: Vector): Vector => {
      let x = vertex;
      for (let k = 0; k < MAX_HALVINGS && valueAt(x) > bound; k++) x = scaled(addScaled(x, 1, lowest), 0.5);
      return x;
    };
    if (lowest && valueAt(lowest) <= bound) yield starts.map(drawnIn);
  }
}

/** A frame that suits the set, if the given one is too large for it. */
export function frameAroundSet(set: CertifiedSet, frame: Frame, workLimit: WorkLimit): Frame | undefined {
  const { centre, halfWidth } = frame;
  const [min, max] = [filled(centre.length, Infinity), filled(centre.length, -Infinity)];
  const wanted = (j: number): number => (ROOM * Math.max(max[j] - min[j], TOLERANCE.domain * halfWidth[j])) / 2;
  const isSuited = (j: number): boolean => wanted(j) >= halfWidth[j];
  for (const states of statesOf(set, frame, workLimit)) {
    for (const x of states)
      for (const j of x.keys()) [min[j], max[j]] = [Math.min(min[j], x[j]), Math.max(max[j], x[j])];
    if (centre.every((_, j) => isSuited(j))) return undefined;
  }
  if (min.includes(Infinity)) return undefined;
  return centred({
    centre: centre.map((own, j) => (isSuited(j) ? own : (min[j] + max[j]) / 2)),
    halfWidth: halfWidth.map((own, j) => Math.min(own, wanted(j))),
  });
}

/** A size for each input that suits the law on the set, if some given size is too large for it. */
export function inputSizesOnSet(
  set: CertifiedSet,
  controller: Controller,
  { frame, units }: { frame: Frame; units: Vector },
  workLimit: WorkLimit,
): Vector | undefined {
  let wanted: Vector = filled(units.length);
  for (const states of statesOf(set, frame, workLimit)) {
    for (const answer of evaluate(controller, states))
      wanted = wanted.map((own, i) => Math.max(own, ROOM * Math.abs(answer?.u[i] ?? 0)));
    if (wanted.every((own, i) => own >= units[i])) return undefined;
  }
  // An input that is only rounding has no size of its own.
  return wanted.map((own, i) => (own > ROOM * Number.EPSILON * units[i] ? Math.min(own, units[i]) : units[i]));
}
