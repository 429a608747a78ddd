// Chooses the plane that shows some sets.

import type { Frame, Inequalities, Matrix, Vector } from "@polylaw/numerics";
import type { Label } from "@polylaw/problem/internal";
import { rangeOf } from "../drawing/plot.js";
import { axesOf, Plane, type ViewOptions } from "./plane.js";
import { areaOf, type Polygon } from "./polygons.js";

const OTHER_POINTS = 4;
/** The first choice stands unless another shows this many times as much. */
const PREFERENCE = 10;

export const rangesOf = ({ centre, halfWidth }: Frame, axes: Vector, room: number): ReturnType<typeof rangeOf>[] =>
  axes.map((j) => rangeOf([centre[j] - halfWidth[j], centre[j] + halfWidth[j]], room));

/** The same plane, drawn closely around some polygons. */
function fitted(plane: Plane, polygons: readonly Polygon[]): Plane {
  const corners = polygons.flat();
  if (corners.length === 0) return plane;
  const ranges = [0, 1].map((j) =>
    rangeOf(
      corners.map((corner) => corner[j]),
      0.03,
    ),
  );
  return new Plane(plane.labels, plane.axes, plane.at, ranges);
}

export interface Scene {
  readonly labels: readonly Label[];
  readonly sets: readonly Inequalities[];
  /** The box around the sets. */
  readonly frame: Frame;
  /** Where the plane is first tried. The default is zero. */
  readonly origin?: Vector;
  /** Points inside them. */
  innerPoints(): Matrix;
}

export function planeOf({ labels, sets, frame, innerPoints, origin }: Scene, options: ViewOptions): Plane {
  const axes = axesOf(options, labels);
  const tried = (at: Vector): { plane: Plane; area: number } => {
    const whole = new Plane(labels, axes, at, rangesOf(frame, axes, 0.03));
    const polygons = sets.map((set) => whole.slice(set));
    return { plane: fitted(whole, polygons), area: polygons.reduce((sum, polygon) => sum + areaOf(polygon), 0) };
  };
  const first = tried(options.at ?? origin ?? labels.map(() => 0));
  if (options.at || labels.length <= 2) return first.plane;
  const inner = innerPoints();
  const stride = Math.ceil(inner.length / OTHER_POINTS);
  const rounded = (point: Vector): Vector =>
    point.map((entry, j) => {
      const step = 10 ** Math.floor(Math.log10(frame.halfWidth[j] / 10));
      return step > 0 ? Number((step * Math.round(entry / step)).toPrecision(12)) : entry;
    });
  const others = inner.filter((_, k) => k % stride === 0).map((point) => tried(rounded(point)));
  const best = others.reduce((most, own) => (own.area > most.area ? own : most), first);
  return (best.area > PREFERENCE * first.area ? best : first).plane;
}
