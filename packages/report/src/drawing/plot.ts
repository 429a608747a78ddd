// A pair of axes, and the marks between them.
import type { Vector } from "@polylaw/numerics";
import { scaleLinear, scaleLog } from "d3-scale";
import { FAINT, INK, PAPER } from "./colours.js";
import { type Attributes, type Content, type Markup, tag } from "./markup.js";
import { pixel, shown } from "./numbers.js";

export const WIDTH = 480;
export const FONT_SIZE = 14;
/** About the mean width of a letter. */
export const LETTER = 0.6 * FONT_SIZE;
const [TOP, RIGHT, BELOW] = [10, 16, 24];
/** The height of an axis's title. */
const TITLE = 20;

export interface Range {
  readonly min: number;
  readonly max: number;
}

export interface Axis extends Range {
  readonly title: string;
  readonly isLog?: boolean;
  /** Whether its ticks are whole numbers. */
  readonly isWhole?: boolean;
  /** Whether an upright axis has its title above it, where there is room for a long one. */
  readonly isTitledAbove?: boolean;
}

/** A part of a picture, which goes below the one before. */
export interface Panel {
  readonly height: number;
  markup(): Content;
}

/** The range of some values, with room around it. */
export function rangeOf(values: Iterable<number>, room = 0.05): Range {
  let [min, max] = [Infinity, -Infinity];
  for (const value of values) if (Number.isFinite(value)) [min, max] = [Math.min(min, value), Math.max(max, value)];
  if (min > max) return { min: -1, max: 1 };
  const size = Math.max(-min, max);
  const margin = max - min > 1e-9 * size ? room * (max - min) : size / 2 || 1;
  return { min: min - margin, max: max + margin };
}

/** A unit in brackets at the end is kept, and the name before it is cut. */
export function shortened(text: string, room: number): string {
  const [letters, most] = [[...text], Math.floor(room / LETTER)];
  if (letters.length <= most) return text;
  const unit = / \((?:[^()]|\([^()]*\))*\)$/u.exec(letters.slice(2 - most).join(""))?.[0] ?? "";
  return `${letters.slice(0, most - 1 - [...unit].length).join("")}…${unit}`;
}

const scaleOf = ({ min, max, isLog }: Axis, from: number, to: number): ReturnType<typeof scaleLinear<number>> =>
  (isLog ? scaleLog : scaleLinear)([min, max], [from, to]) as ReturnType<typeof scaleLinear<number>>;

const labelOf = (tick: number): string => shown(tick, 12);

/** As many ticks as have room for their labels. */
function ticksOf(axis: Axis, length: number, roomOf: (label: string) => number): number[] {
  const scale = scaleOf(axis, 0, length);
  const isRound = (tick: number, count: number): boolean =>
    axis.isLog ? (count > 4 ? /^[125]e/ : /^1e/).test(tick.toExponential()) : !axis.isWhole || Number.isInteger(tick);
  for (let count = 7; ; count--) {
    const ticks = scale.ticks(axis.isLog ? 10 : count).filter((tick) => isRound(tick, count));
    const fits = ticks.every((tick, k) => k === 0 || scale(tick) - scale(ticks[k - 1]) >= roomOf(labelOf(tick)));
    if (fits || count === 1) return ticks;
  }
}

export class Plot implements Panel {
  readonly height: number;
  /** Between the axes. */
  readonly width: number;
  private readonly top: number;
  private readonly across: Axis;
  private readonly up: Axis;
  private readonly left: number;
  private readonly size: readonly [number, number];
  private readonly upTicks: readonly number[];
  private readonly x: (value: number) => number;
  private readonly y: (value: number) => number;
  private readonly marks: Content[] = [];

  /** An upright axis with no title has no ticks either. */
  constructor(across: Axis, up: Axis, innerHeight = 320) {
    this.upTicks = up.title ? ticksOf(up, innerHeight, () => (up.isTitledAbove ? 1.2 : 2) * FONT_SIZE) : [];
    const letters = Math.max(...this.upTicks.map((tick) => labelOf(tick).length));
    this.left = up.isTitledAbove
      ? Math.round(10 + LETTER * Math.max(7, letters))
      : Math.round(30 + LETTER * Math.max(5, letters));
    this.size = [WIDTH - RIGHT - this.left, innerHeight];
    this.width = this.size[0];
    this.top = TOP + (up.isTitledAbove ? TITLE - 6 : 0);
    this.height = this.top + innerHeight + BELOW + (across.title ? TITLE : 0);
    [this.across, this.up] = [across, up];
    [this.x, this.y] = [scaleOf(across, 0, this.size[0]), scaleOf(up, innerHeight, 0)];
  }

  add(...marks: Content[]): this {
    this.marks.push(marks);
    return this;
  }

  place([x, y]: Vector): [number, number] {
    return [pixel(this.x(x)), pixel(this.y(y))];
  }

  private trace(points: readonly Vector[]): string {
    return `M${points.map((point) => this.place(point).join(" ")).join(" ")}`;
  }

  /** One shape. Where its rings wind opposite ways, it has a hole. */
  area(rings: readonly (readonly Vector[])[], attributes: Attributes = {}, hint?: string): Markup {
    const d = rings.map((ring) => `${this.trace(ring.length === 1 ? [ring[0], ring[0]] : ring)}Z`).join("");
    return tag("path", { d, ...attributes }, ...(hint ? [tag("title", {}, hint)] : []));
  }

  line(points: readonly Vector[], attributes: Attributes): Markup {
    return tag("path", { d: this.trace(points), fill: "none", "stroke-width": 1.8, ...attributes });
  }

  dot(point: Vector, attributes: Attributes): Markup {
    const [cx, cy] = this.place(point);
    return tag("circle", { cx, cy, r: 4, stroke: PAPER, ...attributes });
  }

  markup(): Content {
    const { across, up, left } = this;
    const [width, height] = this.size;
    const columns = ticksOf(across, width, (label) => LETTER * (label.length + 2));
    const grid = [
      ...columns.map((tick) => `M${pixel(this.x(tick))} 0v${height + 4}`),
      ...this.upTicks.map((tick) => `M-4 ${pixel(this.y(tick))}h${width + 4}`),
    ];
    const isInside = (tick: number): boolean => this.x(tick) + (LETTER * labelOf(tick).length) / 2 < width + RIGHT;
    const ranges = [across.min, across.max, up.min, up.max].join(" ");
    return tag(
      "g",
      { transform: `translate(${left} ${this.top})`, "text-anchor": "middle" },
      tag("path", { d: grid.join(""), stroke: FAINT }),
      // An inner svg hides what overflows it, and unlike a clip path needs no id.
      tag("svg", { width, height, "stroke-linejoin": "round" }, this.marks),
      tag("rect", { width, height, fill: "none", stroke: INK, "data-ranges": ranges }),
      columns.filter(isInside).map((tick) => tag("text", { x: pixel(this.x(tick)), y: height + 18 }, labelOf(tick))),
      this.upTicks.map((tick) =>
        tag("text", { x: -7, y: pixel(this.y(tick) + 4), "text-anchor": "end" }, labelOf(tick)),
      ),
      across.title && tag("text", { x: width / 2, y: height + 38 }, shortened(across.title, width)),
      up.isTitledAbove && tag("text", { y: -7, "text-anchor": "start" }, shortened(up.title, width)),
      up.title &&
        !up.isTitledAbove &&
        tag(
          "text",
          { transform: `translate(${14 - left} ${height / 2}) rotate(-90)` },
          shortened(up.title, height + 30),
        ),
    );
  }
}
