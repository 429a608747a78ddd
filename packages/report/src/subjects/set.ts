// A union of polyhedra, any of which may be flat or unbounded.
import { checkStoredSet, type StoredSet } from "@polylaw/controller";
import { Partition, Polyhedron, withEqualities } from "@polylaw/geometry";
import {
  counted,
  type Frame,
  filled,
  frameOfBox,
  InputError,
  intersection,
  type Matrix,
  range,
  Watch,
} from "@polylaw/numerics";
import { stateLabelsOf } from "@polylaw/problem/internal";
import { BACKDROP, INK, LIGHT, STRONG } from "../drawing/colours.js";
import { legend, swatch } from "../drawing/keys.js";
import { type Picture, pictureOf } from "../drawing/picture.js";
import { rangeOf } from "../drawing/plot.js";
import { slicesOf } from "../geometry/cells.js";
import { axesOf, Plane } from "../geometry/plane.js";
import { areaOf, type Polygon, shadowOf } from "../geometry/polygons.js";
import { planeOf, rangesOf } from "../geometry/view.js";
import { tiles } from "../pictures/partition.js";
import type { Card, Findings, ReportOptions } from "./findings.js";

/** Past this many pieces, only the slice is drawn. */
const MOST_SHADOWS = 200;

/** What a report needs of a set file. */
export interface DrawnSet extends StoredSet {
  readonly kind?: string;
  readonly bound?: "exact" | "outer" | "inner";
  readonly finished?: boolean;
}

interface Extent {
  readonly frame: Frame;
  readonly isUnbounded: boolean;
  innerPoints(): Matrix;
}

/** The box around the pieces; or, if they are unbounded, one that holds their corners. */
function extentOf({ pieces, dimension }: DrawnSet, watch: Watch): Extent {
  try {
    const partition = new Partition(pieces, dimension);
    return { frame: partition.frame, isUnbounded: false, innerPoints: () => partition.innerPoints() };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  const generators = pieces.map((piece) => Polyhedron.fromConstraints({ ...piece, dimension }).generators(watch));
  const isUnbounded = generators.some(({ rays, lines }) => rays.length + lines.length > 0);
  const corners = generators.flatMap(({ vertices }) => vertices);
  const ranges = range(dimension).map((j) =>
    rangeOf(
      corners.map((corner) => corner[j]),
      isUnbounded ? 0.75 : 0,
    ),
  );
  const [min, max] = [ranges.map((own) => own.min), ranges.map((own) => own.max)];
  return { frame: frameOfBox(min, max), isUnbounded, innerPoints: () => corners };
}

function shadowsOf({ pieces, dimension }: DrawnSet, plane: Plane, watch: Watch): Polygon[] {
  const sides = plane.axes.flatMap((axis) => [1, -1].map((sign) => filled(dimension).with(axis, sign)));
  const window = { A: sides, b: plane.ranges.slice(0, plane.axes.length).flatMap(({ min, max }) => [max, -min]) };
  const sizes = plane.ranges.map(({ min, max }) => max - min);
  return pieces
    .map((piece) => shadowOf(Polyhedron.fromConstraints(intersection(piece, window)), plane.axes, sizes, watch))
    .map((shadow) => (plane.isLine ? shadow.map(([x]) => [x, 0.5]) : shadow))
    .filter((shadow) => shadow.length > 0);
}

function setPicture(set: DrawnSet, options: ReportOptions, title: string): Picture {
  const watch = Watch.over(options);
  const { pieces, dimension, names, units } = set;
  const labels = stateLabelsOf({ names, units }, dimension);
  const axes = axesOf(options, labels);
  const { frame, isUnbounded, innerPoints } =
    pieces.length > 0
      ? extentOf(set, watch)
      : { frame: frameOfBox(filled(dimension, -1), filled(dimension, 1)), isUnbounded: false, innerPoints: () => [] };
  const { at } = planeOf({ labels, sets: pieces, frame, innerPoints }, options);
  const plane = new Plane(labels, axes, at, rangesOf(frame, axes, 0.05));
  const plot = plane.plot();
  const cells = pieces.flatMap((piece, index) => slicesOf([piece], plane).map((polygon) => ({ polygon, index })));
  const hasShadows = pieces.length <= MOST_SHADOWS && (dimension > 2 || cells.length < pieces.length);
  const shadows = hasShadows ? shadowsOf(set, plane, watch) : [];
  const least = 1e-6 * areaOf(plane.window);
  const flat = { stroke: STRONG[0], "stroke-width": 5, "stroke-linecap": "round" };
  const solid = { fill: BACKDROP, stroke: INK, "stroke-width": 0.5 };
  plot.add(
    shadows.map((shadow) => plot.area([shadow], { class: "shadow", ...(areaOf(shadow) > least ? solid : flat) })),
    tiles(plot, cells, "piece"),
  );
  const isShaded = dimension > 2 && shadows.length > 0;
  const sentences = [
    pieces.length === 0 ? "The set is empty." : `The set has ${counted(pieces.length, "piece")}.`,
    isUnbounded && "It is unbounded.",
    isShaded && "Its shadow is its projection on these two axes.",
  ];
  const entries = isShaded ? [swatch("slice", { fill: LIGHT[0] }), swatch("shadow", { fill: BACKDROP })] : [];
  return pictureOf({ name: "set", title, caption: sentences.filter(Boolean).join(" "), slice: plane.note }, [
    plot,
    legend(entries),
  ]);
}

function cardsOf({ pieces, dimension, bound, finished }: DrawnSet): Card[] {
  const rows = pieces.reduce((sum, { b }) => sum + b.length, 0);
  const size = {
    topic: "Size",
    headline: pieces.length > 0 ? counted(pieces.length, "piece") : "Empty",
    lines: [`${counted(rows, "row")} in ${counted(dimension, "coordinate")}.`],
  };
  if (!bound) return [size];
  const lines = [
    ...(finished === false ? ["Its iteration stopped at a limit, so it need not be invariant."] : []),
    "This is what the file says. A set file holds no proof.",
  ];
  const isExact = bound === "exact";
  return [
    {
      topic: "Accuracy",
      headline: isExact ? "Exact" : `An ${bound} bound`,
      lines,
      tone: isExact ? undefined : "mixed",
    },
    size,
  ];
}

export function findingsOfSet(given: DrawnSet | Polyhedron, options: ReportOptions): Findings {
  if (!(given instanceof Polyhedron)) {
    checkStoredSet(given);
    return { cards: cardsOf(given), pictures: [setPicture(given, options, `The ${given.kind ?? "whole"} set`)] };
  }
  const { A, b, Ae, be } = given.facets(options);
  const pieces = given.isEmpty(options) ? [] : [withEqualities({ A, b }, { A: Ae, b: be })];
  const set = { dimension: given.ambientDimension, pieces };
  return { cards: cardsOf(set), pictures: [setPicture(set, options, "The polyhedron")] };
}
