// Which pieces lead to which, and from which states.
import { dot, type Matrix, multiply, norm, PROOF_TOLERANCE, scaled, type Vector } from "@polylaw/numerics/internal";
import { LyapunovConditions, type NormalisedLoop } from "@polylaw/verify/internal";
import { cornersOf, distinct, type Patch, setsOf } from "../cells.js";

export interface Transition {
  readonly from: number;
  readonly to: number;
  /** From [t, 1] to the next [t, 1]. */
  readonly map: Matrix;
  /** The vertices of the states that make it; or, for a cone at the origin, of its parts on the box's faces. */
  readonly points: Matrix;
  /** The rows of that cone. */
  readonly cone?: Matrix;
  /** The rows of the states that make it, where each piece has its own function. */
  readonly rows?: Matrix;
}

export function meanOf(points: Matrix): Vector {
  const sum = points.reduce((total, point) => total.map((entry, j) => entry + point[j]));
  return scaled(sum, 1 / points.length);
}

/** The rows of a cone that some of its corners lie on. */
const facetsOn = (rows: Matrix, corners: Matrix): Matrix =>
  rows.filter((row) => corners.some((z) => dot(row, z) > -PROOF_TOLERANCE.samePoint * norm(row)));

/** Where all the pieces share one function, it does not matter which holds the next state. */
export function movesOf(loop: NormalisedLoop, patches: readonly Patch[]): Transition[] {
  return patches.flatMap((patch) =>
    (patch.cell === undefined ? loop.cells : [loop.cells[patch.cell]]).flatMap((cell): Transition[] => {
      const rows = [...patch.rows, ...cell.rows];
      const [points, cone] = [cornersOf(loop, rows), loop.shapeOf(rows).cone?.rows];
      return points.length > 0
        ? [{ from: 0, to: 0, map: cell.map.rows, points, cone: cone && facetsOn(cone, points) }]
        : [];
    }),
  );
}

/** The transitions of an undisturbed loop, or undefined if there are more than the limit. */
export function transitionsOf(
  loop: NormalisedLoop,
  patches: readonly Patch[],
  limit: number,
): Transition[] | undefined {
  const conditions = new LyapunovConditions(loop, setsOf(loop, patches));
  const { pieces } = conditions;
  const atOrigin = [...pieces.keys()].filter((k) => pieces[k].cone);
  const found: Transition[] = [];
  for (const [index, cell] of loop.cells.entries()) {
    const map = cell.map.rows;
    for (const step of conditions.stepsOf(index).steps) {
      const from = step.piece;
      const rays = new Map<number, Matrix>();
      const addRays = (to: number): void => void rays.set(to, [...(rays.get(to) ?? []), ...loop.plain.vertices()]);
      conditions.onRays(step, atOrigin, addRays);
      for (const [to, points] of rays) {
        const [own, first, second] = [cell, pieces[from], pieces[to]].map(({ cone }) => cone?.rows ?? []);
        const cone = facetsOn([...own, ...first, ...multiply(second, map)], points);
        found.push({ from, to, map, points: distinct(points), cone });
      }
      conditions.onLandings(step, !!(cell.cone && pieces[from].cone), (to) => {
        const rows = [...cell.rows, ...pieces[from].rows, ...multiply(pieces[to].rows, map)];
        found.push({ from, to, map, rows, points: distinct(loop.plain.vertices()) });
      });
    }
    if (found.length > limit) return undefined;
  }
  return found;
}
