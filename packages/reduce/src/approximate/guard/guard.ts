// A guard is a region and what each move from it must keep to. Any law that does so has the guard's certificate.

import type { Certificate, Piece } from "@polylaw/controller/internal";
import { setOfRows } from "@polylaw/geometry";
import type { VertexSpace } from "@polylaw/geometry/internal";
import { type Matrix, range, type Vector } from "@polylaw/numerics/internal";
import type { Plant } from "../plant.js";
import { boxAround, cornersOf, rowsOfBox } from "../polytopes.js";
import { raised } from "./envelope.js";

/** It is plain data. */
export interface Guard {
  /** The region. */
  readonly walls: Matrix;
  /** The margin by which the next state keeps within the walls. Without one it need not, and nothing is proven. */
  readonly margin?: number;
  /** V(next) <= rate * max(V, level). A level is itself one of the facets. Absent if the loop is only to stay. */
  readonly function?: {
    readonly facets: readonly { readonly plane: Vector; readonly rows: Matrix }[];
    readonly rate: number;
    readonly level: number;
  };
}

const NEAR_LEVEL = 0.005;

export const isSloped = (plane: Vector): boolean => plane.slice(0, -1).some((entry) => entry !== 0);

/** The same guard, under which the loop need only end near the origin. V is about one at the walls. */
export function endingNear(guard: Guard, space: VertexSpace): Guard {
  const { walls, function: V } = guard;
  if (!V) return guard;
  const floor = walls[0].map(() => 0).with(-1, NEAR_LEVEL);
  const facets = raised(space, walls, [], [floor, ...V.facets.map(({ plane }) => plane)]).map(({ plane, rows }) => ({
    plane,
    rows,
  }));
  return { ...guard, function: { ...V, facets, level: NEAR_LEVEL } };
}

/** The certificate's terms have a little room beyond the guard's, for the checker's tolerance. */
export function certificateOf(
  method: string,
  guard: Guard,
  { frame, states }: Plant,
  space: VertexSpace,
): Certificate | undefined {
  const { walls, margin, function: V } = guard;
  if (margin === undefined) return undefined;
  if (!V) return { claim: "stays", method, region: [setOfRows(walls, frame)] };
  const planes = V.facets.map(({ plane }) => plane).filter(isSloped);
  const pieces = (V.level > 0 ? raised(space, walls, [], planes) : V.facets).map(({ plane, rows }): Piece => {
    const q = range(states).map((j) => plane[j] / frame.halfWidth[j]);
    return { ...setOfRows(rows, frame), q, ...(plane[states] !== 0 && { r: plane[states] }) };
  });
  const terms = { method, rate: V.rate + 0.02 * (1 - V.rate), function: { kind: "pieces", pieces } } as const;
  if (V.level === 0) return { claim: "converges", ...terms };
  const low = planes.map((plane) => plane.with(-1, plane[states] - 1.001 * V.level));
  const sides = rowsOfBox(boxAround(cornersOf(space, [...walls, ...low]))).map((row) =>
    row.with(-1, row[states] - 1e-6),
  );
  const { A, b } = setOfRows(
    [0, 1].flatMap((side) => sides.filter((_, k) => k % 2 === side)),
    frame,
  );
  const sizes = [...frame.halfWidth, ...frame.halfWidth];
  const target = { A: A.map((row) => row.map(Math.sign)), b: b.map((bound, k) => bound * sizes[k]) };
  return { claim: "ends-within", ...terms, level: V.level, target };
}
