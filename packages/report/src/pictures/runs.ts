// Signals over time, against their constraints.
import { range, type Vector } from "@polylaw/numerics";
import { DASHES, INK, LIMIT, PAPER, RUNS } from "../drawing/colours.js";
import { type Entry, legend, stroke } from "../drawing/keys.js";
import type { Attributes, Content } from "../drawing/markup.js";
import { type Picture, pictureOf } from "../drawing/picture.js";
import { type Axis, Plot, rangeOf } from "../drawing/plot.js";
import type { Plane } from "../geometry/plane.js";

const MOST_SIGNALS = 6;
export const MOST_STYLES = RUNS.length;
/** A constraint that is this many times as far away as the signal moves would flatten it. */
const FARTHEST_LIMIT = 4;
const LIMIT_STYLE = { stroke: LIMIT, "stroke-width": 2.6, "stroke-opacity": 0.55 };
const REFERENCE_STYLE = { stroke: INK, "stroke-width": 1.2, "stroke-dasharray": "5 4" };

export interface Trace {
  readonly title: string;
  /** The signal's values in each run. */
  readonly runs: readonly Vector[];
  readonly limits: Vector;
  /** What it is to follow. Each value holds until the next. */
  readonly references?: readonly Vector[];
  /** Whether each value holds until the next. */
  readonly isHeld?: boolean;
}

export interface Clock {
  readonly title: string;
  /** The time between two values. */
  readonly interval: number;
  /** The number of the first value. The default is zero. */
  readonly first?: number;
}

export const styleOf = (run: number): Attributes => ({ stroke: RUNS[run], "stroke-dasharray": DASHES[run] });

export const runEntries = (count: number): Entry[] => range(count).map((k) => stroke(`run ${k + 1}`, styleOf(k)));

/** Runs in the plane of the states, each with a dot at its start. */
export const pathsOf = (plot: Plot, plane: Plane, runs: readonly (readonly Vector[])[]): Content =>
  runs.map((states, k) => {
    const points = states.map((state) => plane.drop(state));
    return [
      plot.line(points, { stroke: PAPER, "stroke-width": 3.6 }),
      plot.line(points, { class: "run", ...styleOf(k) }),
      plot.dot(points[0], { fill: RUNS[k] }),
    ];
  });

function nearLimitsOf({ runs, references = [], limits }: Trace): Vector {
  const { min, max } = rangeOf([...runs, ...references].flat(), 0);
  return limits.filter((limit) => Math.max(min - limit, limit - max) <= FARTHEST_LIMIT * (max - min));
}

function plotOf(trace: Trace, time: Axis, { interval, first = 0 }: Clock, height: number): Plot {
  const { title, runs, references = [], isHeld } = trace;
  const near = nearLimitsOf(trace);
  const up = { title, isTitledAbove: true, ...rangeOf([...runs, ...references, near].flat(), 0.08) };
  const plot = new Plot(time, up, height);
  const level = (limit: number): Vector[] => [time.min, time.max].map((at) => [at, limit]);
  const pointsOf = (values: Vector, holds?: boolean): Vector[] =>
    values.flatMap((value, k) => range(holds ? 2 : 1).map((ahead) => [(first + k + ahead) * interval, value]));
  const corners = (values: Vector): Vector[] =>
    pointsOf(values, true).filter(([, value], k, all) => value !== all[k - 1]?.[1] || value !== all[k + 1]?.[1]);
  return plot.add(
    near.map((limit) => plot.line(level(limit), { class: "limit", ...LIMIT_STYLE })),
    references.map(
      (values) => values.length > 0 && plot.line(corners(values), { class: "reference", ...REFERENCE_STYLE }),
    ),
    runs.map(
      (values, k) =>
        values.length > 0 && plot.line(isHeld ? corners(values) : pointsOf(values), { class: "run", ...styleOf(k) }),
    ),
  );
}

export function runsPicture(words: Omit<Picture, "svg">, traces: readonly Trace[], clock: Clock): Picture {
  const { title, interval, first = 0 } = clock;
  const lengths = traces.flatMap(({ runs, isHeld }) => runs.map(({ length }) => length - (isHeld ? 0 : 1)));
  const time = { min: first * interval, max: (first + Math.max(1, ...lengths)) * interval, isWhole: title === "step" };
  const drawn = traces.slice(0, MOST_SIGNALS);
  const entries = [
    ...(traces[0].runs.length > 1 ? runEntries(traces[0].runs.length) : []),
    ...(drawn.some(({ references }) => references) ? [stroke("reference", REFERENCE_STYLE)] : []),
    ...(drawn.some((trace) => nearLimitsOf(trace).length > 0) ? [stroke("constraint", LIMIT_STYLE)] : []),
  ];
  const rest = traces.length > drawn.length ? ` The first ${drawn.length} of ${traces.length} are drawn.` : "";
  const height = drawn.length > 2 ? 100 : 300 / drawn.length;
  return pictureOf({ ...words, caption: words.caption + rest }, [
    ...drawn.map((trace, k) => plotOf(trace, { ...time, title: k === drawn.length - 1 ? title : "" }, clock, height)),
    legend(entries),
  ]);
}
