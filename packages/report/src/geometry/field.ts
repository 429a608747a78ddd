// A function's level sets on a plane, from its values on a grid.
import { range, type Vector } from "@polylaw/numerics";
import { contours } from "d3-contour";
import type { Plane } from "./plane.js";

/** Null where it is not defined. */
export type Valuation = (state: Vector) => number | null;

interface Sample {
  /** In cells of the grid. */
  readonly place: Vector;
  readonly value: number;
}

const HALVINGS = 5;
const LINE_POINTS = 400;

export class Field {
  /** NaN where the function is not defined. */
  readonly values: readonly number[];
  private readonly plane: Plane;
  private readonly valueAt: Valuation;
  private readonly size: readonly [number, number];
  private readonly edges = new Map<string, Sample>();

  constructor(plane: Plane, valueAt: Valuation, side: number) {
    [this.plane, this.valueAt] = [plane, valueAt];
    this.size = plane.isLine ? [LINE_POINTS, 1] : [side, side];
    this.values = range(this.size[0] * this.size[1]).map((k) => this.sample(this.placeOf(k)).value);
  }

  private placeOf(index: number): Vector {
    return [index % this.size[0], Math.floor(index / this.size[0])];
  }

  private pointOf(place: Vector): Vector {
    return [this.along(0, place[0]), this.along(1, place[1])];
  }

  private along(axis: 0 | 1, place: number): number {
    const { min, max } = this.plane.ranges[axis];
    return min + ((max - min) * place) / (this.size[axis] - 1 || 1);
  }

  private sample(place: Vector): Sample {
    return { place, value: this.valueAt(this.plane.lift(this.pointOf(place))) ?? NaN };
  }

  /** The grid's points at which the function is defined. */
  points(): Vector[] {
    return range(this.values.length)
      .filter((k) => !Number.isNaN(this.values[k]))
      .map((k) => this.pointOf(this.placeOf(k)));
  }

  /** On a line, the graph of each stretch on which it is defined. */
  curves(): Vector[][] {
    const curves: Vector[][] = [];
    this.values.forEach((value, k) => {
      if (Number.isNaN(value)) return;
      if (k === 0 || Number.isNaN(this.values[k - 1])) curves.push([]);
      curves[curves.length - 1].push([this.pointOf([k, 0])[0], value]);
    });
    return curves;
  }

  /** The rings around where the function is defined. On a line, they are strips. */
  outline(): Vector[][] {
    if (!this.plane.isLine) return this.below(Infinity);
    return this.curves().map((curve) => [0, 1, 1, 0].map((y, k) => [curve[k < 2 ? 0 : curve.length - 1][0], y]));
  }

  /** The last sample, on the way from one point of the grid to the next, at which the function is defined. */
  private edge(inside: Sample, outside: Vector): Sample {
    const key = `${inside.place} ${outside}`;
    let last = this.edges.get(key);
    if (last) return last;
    last = inside;
    for (let k = 0, beyond = outside; k < HALVINGS; k++) {
      const middle: Sample = this.sample(last.place.map((entry, j) => (entry + beyond[j]) / 2));
      if (Number.isNaN(middle.value)) beyond = middle.place;
      else last = middle;
    }
    this.edges.set(key, last);
    return last;
  }

  /** d3 puts a crossing midway between two points of the grid, and counts from half a cell before the first. */
  private crossing([x, y]: Vector, level: number): Vector {
    const ends = [Math.floor, Math.ceil].map((round) => {
      const place = [x, y].map((entry, j) => Math.min(this.size[j] - 1, Math.max(0, round(entry - 0.5))));
      return { place, value: this.values[place[0] + place[1] * this.size[0]] };
    });
    const [low, other] = ends[0].value <= level ? ends : ends.toReversed();
    const high = Number.isNaN(other.value) ? this.edge(low, other.place) : other;
    const share = high.value > level ? (level - low.value) / (high.value - low.value) : 1;
    return this.pointOf(low.place.map((entry, j) => entry + share * (high.place[j] - entry)));
  }

  /** The rings around where the function is defined and at most a level. */
  below(level: number): Vector[][] {
    const marks = this.values.map((value) => Number(value <= level));
    const { coordinates } = contours()
      .size([...this.size])
      .smooth(false)
      .contour(marks, 0.5);
    return coordinates.flat().map((ring) => ring.map((point) => this.crossing(point, level)));
  }
}
