// A contractive set with its control Lyapunov function. Any law that meets their conditions has their certificate.

import type { Certificate, Piece } from "@polylaw/controller/internal";
import { setOfRows, type VertexSpace } from "@polylaw/geometry/internal";
import { type Matrix, range, type Vector } from "@polylaw/numerics";
import type { Setting } from "../plant.js";
import { boxAround, cornersOf, rowsOfBox } from "../polytopes.js";
import { raised, withoutCorners } from "./envelope.js";

/** It is plain data. */
export interface ContractiveSet {
  /** The set is where these rows hold. */
  readonly facets: Matrix;
  /** The margin by which the next state keeps within the facets. Without one it need not, and nothing is proven. */
  readonly margin?: number;
  /** V(next) <= rate * max(V, level). A level is itself one of the pieces. Absent if only invariance is claimed. */
  readonly function?: {
    readonly pieces: readonly { readonly plane: Vector; readonly rows: Matrix }[];
    readonly rate: number;
    readonly level: number;
  };
}

const NEAR_LEVEL = 0.005;

export const isSloped = (plane: Vector): boolean => plane.slice(0, -1).some((entry) => entry !== 0);

/** The same set, in which the loop need only be ultimately bounded near the origin. V is about one at the facets. */
export function ultimatelyBounded(contractive: ContractiveSet, space: VertexSpace): ContractiveSet {
  const { facets, function: V } = contractive;
  if (!V) return contractive;
  const floor = facets[0].map(() => 0).with(-1, NEAR_LEVEL);
  const pieces = withoutCorners(raised(space, facets, [], [floor, ...V.pieces.map(({ plane }) => plane)]));
  return { ...contractive, function: { ...V, pieces, level: NEAR_LEVEL } };
}

/** The certificate's terms are a little weaker than the set's, for the checker's tolerance. */
export function certificateOf(method: string, set: ContractiveSet, { plant, space }: Setting): Certificate | undefined {
  const { frame, states } = plant;
  const { facets, margin, function: V } = set;
  if (margin === undefined) return undefined;
  if (!V) return { claim: "stays", method, region: [setOfRows(facets, frame)] };
  const planes = V.pieces.map(({ plane }) => plane).filter(isSloped);
  const pieces = (V.level > 0 ? raised(space, facets, [], planes) : V.pieces).map(({ plane, rows }): Piece => {
    const q = range(states).map((j) => plane[j] / frame.halfWidth[j]);
    return { ...setOfRows(rows, frame), q, ...(plane[states] !== 0 && { r: plane[states] }) };
  });
  const terms = { method, rate: V.rate + 0.02 * (1 - V.rate), function: { kind: "pieces", pieces } } as const;
  if (V.level === 0) return { claim: "converges", ...terms };
  const low = planes.map((plane) => plane.with(-1, plane[states] - 1.001 * V.level));
  const box = rowsOfBox(boxAround(cornersOf(space, [...facets, ...low])));
  const sides = [0, 1].flatMap((side) => box.filter((_, k) => k % 2 === side));
  const widened = sides.map((row) => row.with(-1, row[states] - 1e-6));
  const { A, b } = setOfRows(widened, frame);
  const sizes = [...frame.halfWidth, ...frame.halfWidth];
  const target = { A: A.map((row) => row.map(Math.sign)), b: b.map((bound, k) => bound * sizes[k]) };
  return { claim: "ends-within", ...terms, level: V.level, target };
}
