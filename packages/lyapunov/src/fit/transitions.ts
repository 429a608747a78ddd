// Which pieces lead to which, and from which states.
import { largest, type Matrix, multiply, scaled, type Vector } from "@polylaw/numerics";
import { Examination, type FramedLoop } from "@polylaw/verify";
import { type Patch, setInUnits } from "../cells.js";

/** Vertices that agree to this share of their size are one. */
const SAME_VERTEX = 1e-6;

export interface Transition {
  readonly from: number;
  readonly to: number;
  /** From [t, 1] to the next [t, 1]. */
  readonly map: Matrix;
  /** The vertices of the states that make it; or, for a cone at the origin, of its parts on the box's faces. */
  readonly points: Matrix;
  /** The rows of that cone. */
  readonly cone?: Matrix;
}

export function distinct(points: Matrix): Matrix {
  const kept: Vector[] = [];
  for (const point of points) {
    const allowed = SAME_VERTEX * largest(point.slice(0, -1));
    if (!kept.some((other) => other.every((entry, j) => Math.abs(entry - point[j]) <= allowed))) kept.push(point);
  }
  return kept;
}

export const meanOf = (points: Matrix): Vector =>
  scaled(
    points.reduce((sum, point) => sum.map((entry, j) => entry + point[j])),
    1 / points.length,
  );

/** The transitions of an undisturbed loop, or undefined if there are more than the limit. */
export function transitionsOf(loop: FramedLoop, patches: readonly Patch[], limit: number): Transition[] | undefined {
  const examination = new Examination(
    loop,
    patches.map(({ rows, cell }) => ({ ...setInUnits(loop, rows), cell })),
  );
  const { pieces } = examination;
  const atOrigin = [...pieces.keys()].filter((k) => pieces[k].cone);
  const found: Transition[] = [];
  for (const [index, cell] of loop.cells.entries()) {
    const map = cell.map.rows;
    for (const step of examination.stepsOf(index).steps) {
      const from = step.piece;
      const rays = new Map<number, Matrix>();
      examination.onRays(
        step,
        atOrigin,
        (to) => void rays.set(to, [...(rays.get(to) ?? []), ...loop.plain.vertices()]),
      );
      for (const [to, points] of rays) {
        const [own, first, second] = [cell, pieces[from], pieces[to]].map(({ cone }) => cone?.rows ?? []);
        found.push({ from, to, map, points: distinct(points), cone: [...own, ...first, ...multiply(second, map)] });
      }
      examination.onLandings(
        step,
        !!(cell.cone && pieces[from].cone),
        (to) => void found.push({ from, to, map, points: distinct(loop.plain.vertices()) }),
      );
    }
    if (found.length > limit) return undefined;
  }
  return found;
}
