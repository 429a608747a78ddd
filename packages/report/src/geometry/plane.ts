// The two coordinates that a picture shows, with the others held still.

import { checkVector, type Inequalities, InputError, range, type Vector } from "@polylaw/numerics";
import { type Label, titleOf } from "@polylaw/problem/internal";
import { showValues } from "../drawing/numbers.js";
import { type Axis, Plot, type Range } from "../drawing/plot.js";
import { type Affine, areaOf, cut, type Polygon } from "./polygons.js";

export interface ViewOptions {
  /** The two coordinates to draw, each by its name or by its number from 1. The default is the first two. */
  readonly axes?: readonly (number | string)[];
  /** A whole point, which the slice passes through. The default is the origin, unless little would show there. */
  readonly at?: Vector;
}

/** Past this many coordinates, those at zero go unnamed. */
const MOST_NAMED = 8;

/** Checks the options, and gives the axes' indices. */
export function axesOf({ axes, at }: ViewOptions, labels: readonly Label[]): number[] {
  if (at !== undefined) checkVector("at", at, [labels.length, "coordinate"]);
  const count = Math.min(2, labels.length);
  if (axes === undefined) return range(count);
  const indices = [axes].flat().map((axis) => {
    const named = labels.findIndex(({ name }) => name === axis);
    if (named >= 0 || labels[Number(axis) - 1]) return named >= 0 ? named : Number(axis) - 1;
    const names = labels.map(({ name }) => name).join(", ");
    throw new InputError("axes", `has ${axis}, which is no number from 1 to ${labels.length}, and none of ${names}`);
  });
  if (indices.length !== count || indices[0] === indices[1])
    throw new InputError("axes", count === 1 ? "must be one coordinate" : "must be two different coordinates");
  return indices;
}

/** With one coordinate it is a strip, whose height means nothing. */
export class Plane {
  readonly labels: readonly Label[];
  readonly axes: Vector;
  readonly at: Vector;
  readonly ranges: readonly [Range, Range];

  constructor(labels: readonly Label[], axes: Vector, at: Vector, [across, up]: readonly Range[]) {
    [this.labels, this.axes, this.at] = [labels, axes, at];
    this.ranges = [across, axes.length > 1 ? up : { min: 0, max: 1 }];
  }

  get isLine(): boolean {
    return this.axes.length === 1;
  }

  get window(): Polygon {
    const [across, up] = this.ranges;
    return [
      [across.min, up.min],
      [across.max, up.min],
      [across.max, up.max],
      [across.min, up.max],
    ];
  }

  /** A sentence for a caption, if anything is held still. */
  get note(): string {
    const held = this.labels.flatMap((label, j) => (this.axes.includes(j) ? [] : { label, value: this.at[j] }));
    const named = held.length > MOST_NAMED ? held.filter(({ value }) => value !== 0) : held;
    const listed = named.map(({ label, value }) => showValues([value], [label]));
    if (named.length < held.length) listed.push(`${named.length > 0 ? "and " : ""}0 in every other coordinate`);
    return held.length > 0 ? ` This is the slice at ${listed.join(", ")}.` : "";
  }

  axis(j: 0 | 1): Axis {
    return { ...this.ranges[j], title: j < this.axes.length ? titleOf(this.labels[this.axes[j]]) : "" };
  }

  plot(): Plot {
    return new Plot(this.axis(0), this.axis(1), this.isLine ? 60 : undefined);
  }

  lift(point: Vector): number[] {
    const { axes } = this;
    return this.at.map((held, j) => (j === axes[0] ? point[0] : j === axes[1] ? point[1] : held));
  }

  drop(state: Vector): Vector {
    return [state[this.axes[0]], this.isLine ? 0.5 : state[this.axes[1]]];
  }

  /** row'x + constant, on the plane. */
  restrict(row: Vector, constant: number): Affine {
    const [i, j] = this.axes;
    const rest = row.reduce((sum, entry, k) => (k === i || k === j ? sum : sum + entry * this.at[k]), constant);
    return [row[i], row[j] ?? 0, rest];
  }

  /** A set's part of a polygon. A row that the plane lies in, but for rounding, cuts nothing off. */
  slice({ A, b }: Inequalities, within: Polygon = this.window): Polygon {
    const [across, up] = this.ranges.map(({ min, max }) => max - min);
    let polygon = within;
    for (let i = 0; i < b.length && polygon.length > 0; i++) {
      const side = this.restrict(A[i], -b[i]);
      const swing = Math.abs(side[0]) * across + Math.abs(side[1]) * up + Math.abs(side[2]);
      if (swing > 1e-12 * Math.abs(b[i])) polygon = cut(polygon, side);
    }
    return areaOf(polygon) > 1e-12 * across * up ? polygon : [];
  }
}
