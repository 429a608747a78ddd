// The conditions of a tube as linear ones: bounds on each point's value, and the cells on which V must decrease.
import type { RateDemands } from "@polylaw/kernels";
import { dot } from "@polylaw/numerics";
import { distancesOf, headingOf, type Mesh, type NormalisedFlow } from "@polylaw/verify/internal";

export interface TubeConstraints extends RateDemands {
  readonly cells: readonly number[];
}

/**
 * V is kept above the distance as a share of each radius that the tube must be within, which is convex, so corners are
 * enough. Cells whose runs break the claim, or nearly, are held outside it, and are asked for nothing else.
 */
export function tubeConstraintsOf(
  { radii, slabs }: NormalisedFlow,
  mesh: Mesh,
  risks: Float64Array,
  room: number,
): TubeConstraints {
  const distances = distancesOf(mesh);
  const times = distances.map((_, k) => mesh.points[k * mesh.axes]);
  const lower = distances.map((distance, k) =>
    times[k] === slabs ? Math.max(distance, distance / radii.end) : distance,
  );
  const upper = distances.map(() => Infinity);
  const cells: number[] = [];
  for (const cell of mesh.cells()) {
    const corners = mesh.cornersOf(cell);
    const face = mesh.least(cell, times) === 0 ? corners.filter((point) => times[point] === 0) : [];
    let isAtStart = false;
    if (face.length === mesh.axes) {
      const states = face.map((point) => mesh.pointAt(point).slice(1));
      const heights = states.map((z) => dot(headingOf(states), z) / radii.start);
      isAtStart = Math.min(...heights) <= 1;
      for (const [k, point] of isAtStart ? face.entries() : [])
        upper[point] = Math.min(upper[point], Math.max(...heights) <= 1 ? 1 : heights[k]);
    }
    if (!isAtStart && mesh.least(cell, risks) > 1 - 2 * room)
      for (const point of corners) lower[point] = Math.max(lower[point], 1);
    else if (mesh.greatest(cell, distances) <= radii.inner && mesh.greatest(cell, risks) < 1 - 4 * room)
      for (const point of corners) upper[point] = Math.min(upper[point], 1);
    else cells.push(cell);
  }
  return { cells, lower, upper, room, fall: room / slabs };
}
