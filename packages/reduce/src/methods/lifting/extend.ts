// Carries a lifting of the unsaturated cells over the saturated ones. Algorithm 5 raises the domain's vertices, and takes
// the lower convex hull: each new facet lies over one constant. Algorithm 6 adds nothing, and clips, but the paper does
// not show that this is right. So a facet of the hull is added wherever a piece would give a wrong input, and only there.
import { setOfRows, worstExcess } from "@polylaw/geometry/internal";
import type { LiftedPiece } from "@polylaw/laws/internal";
import {
  dot,
  filled,
  groupNearRows,
  LimitError,
  LinearRegion,
  largest,
  largestEntry,
  REDUCTION_TOLERANCE,
  type Vector,
} from "@polylaw/numerics/internal";
import { distinctPoints, firstOf, UpperEnvelope } from "@polylaw/verify/internal";
import type { RegionGeometry, RegionShape } from "../../shapes/geometry.js";
import { solidPoint } from "../../shapes/shape.js";
import { MAX_PIECES, type Piece } from "./pieces.js";

type Plane = Pick<Piece, "height" | "leader">;

/** Pieces with one gain and one height are one. */
export function distinctPlanes(pieces: readonly Piece[]): Plane[] {
  const size = largestEntry(pieces.map(({ height }) => height)) || 1;
  const keys = pieces.flatMap(({ height, leader }) => [...height.map((entry) => entry / size), leader]);
  return [...new Set(groupNearRows(keys, pieces[0].height.length + 1, 10 * REDUCTION_TOLERANCE.sameHeight))]
    .sort((a, b) => a - b)
    .map((k) => pieces[k]);
}

export function inUnits(geometry: RegionGeometry, { height, leader }: Plane, inputs: Vector): LiftedPiece {
  const { A, b } = setOfRows([height], geometry.law.frame);
  return { q: A[0], r: -b[0] + 0, ...geometry.gainOf(leader, inputs) };
}

/** The lower hull's facet above a point, as the highest plane there that is under all the lifted vertices. */
function hullOf({ domain }: RegionGeometry, pieces: readonly Piece[]): (point: Vector) => Vector | undefined {
  const heights = pieces.map(({ height }) => height);
  const topAt = (point: Vector): number => worstExcess(heights, point);
  const [own, corners] = [pieces, domain].map((shapes) => distinctPoints(shapes.flatMap(({ vertices }) => vertices)));
  const raised = corners.reduce((most, corner) => Math.max(most, topAt(corner)), -Infinity) + 1;
  const width = own[0].length;
  const frame = { centre: filled(width), halfWidth: filled(width, 1 + Math.abs(raised)) };
  const b = [...own.map(topAt), ...corners.map(() => raised)];
  const planes = new LinearRegion({ A: [...own, ...corners], b }, width, frame);
  return (point) => {
    const [answer] = planes.maximize([point]);
    return answer.status === "optimal" ? answer.point : undefined;
  };
}

/** The pieces with those that the saturated regions need; or nothing, if the hull cannot give them. */
export function extended(
  geometry: RegionGeometry,
  pieces: readonly Piece[],
  saturated: readonly RegionShape[],
  inputs: Vector,
  clips: boolean,
): Plane[] | undefined {
  const { law, hull, classes } = geometry;
  const { space, atlas } = law;
  const planes = distinctPlanes(pieces);
  const lifted = (plane: Plane): LiftedPiece => inUnits(geometry, plane, inputs);
  const heights = new UpperEnvelope(law, planes.map(lifted));
  const byRegion = new Map(saturated.map((shape) => [shape.region, shape]));
  const bounds = law.packed(geometry.inUnits(hull));
  const wrongIn = ({ leader }: Plane): { point: Vector; region: number } | undefined => {
    const near = atlas.near(space.extent()).flatMap((region) => byRegion.get(region) ?? []);
    const conflicts = clips
      ? geometry.conflictsWith(leader, inputs, near)
      : near.filter(({ region }) => inputs.some((i) => classes[i][region] !== classes[i][leader]));
    return firstOf(conflicts, (shape) => {
      const point = solidPoint(law, shape);
      return point && { point, region: shape.region };
    });
  };
  let facetAbove: ReturnType<typeof hullOf> | undefined;
  for (let k = 0; k < planes.length; ) {
    const wrong = space.within(bounds, space.whole, 0, () => heights.within(k, () => wrongIn(planes[k])));
    if (!wrong) {
      k++;
      continue;
    }
    facetAbove ??= hullOf(geometry, pieces);
    const height = facetAbove(wrong.point);
    space.charge(100 * pieces.length);
    if (!height) return undefined;
    const least = dot(planes[k].height, wrong.point) + REDUCTION_TOLERANCE.sameHeight * largest(height);
    if (!(dot(height, wrong.point) > least)) return undefined;
    if (planes.push({ height, leader: wrong.region }) > MAX_PIECES)
      throw new LimitError("size", `the lifting would pass the limit of ${MAX_PIECES} pieces`);
    heights.add(lifted(planes[planes.length - 1]));
  }
  return planes;
}
