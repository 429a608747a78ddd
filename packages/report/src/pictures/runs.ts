// Signals over time, against their constraints.
import { range, type Vector } from "@polylaw/numerics";
import { DASHES, LIMIT, RUNS } from "../drawing/colours.js";
import { legend, stroke } from "../drawing/keys.js";
import type { Attributes, Content } from "../drawing/markup.js";
import { type Picture, pictureOf } from "../drawing/picture.js";
import { Plot, rangeOf } from "../drawing/plot.js";
import type { Plane } from "../geometry/plane.js";

const MOST_SIGNALS = 6;
/** A constraint that is this many times as far away as the signal moves would flatten it. */
const FARTHEST_LIMIT = 4;
const LIMIT_STYLE = { stroke: LIMIT, "stroke-width": 2.6, "stroke-opacity": 0.55 };

export interface Trace {
  readonly title: string;
  /** The signal's values in each run. */
  readonly runs: readonly Vector[];
  readonly limits: Vector;
  /** Whether each value holds until the next. */
  readonly isHeld?: boolean;
}

export interface Clock {
  readonly title: string;
  /** The time between two values. */
  readonly interval: number;
}

const styleOf = (run: number): Attributes => ({ stroke: RUNS[run], "stroke-dasharray": DASHES[run] });

/** Runs in the plane of the states, each with a dot at its start. */
export const pathsOf = (plot: Plot, plane: Plane, runs: readonly (readonly Vector[])[]): Content =>
  runs.map((states, k) => {
    const points = states.map((state) => plane.drop(state));
    return [
      plot.line(points, { stroke: "#fff", "stroke-width": 3.6 }),
      plot.line(points, { class: "run", ...styleOf(k) }),
      plot.dot(points[0], { fill: RUNS[k] }),
    ];
  });

function plotOf({ title, runs, limits, isHeld }: Trace, clock: Clock, steps: number, height: number): Plot {
  const { min, max } = rangeOf(runs.flat(), 0);
  const near = limits.filter((limit) => Math.max(min - limit, limit - max) <= FARTHEST_LIMIT * (max - min));
  const end = steps * clock.interval;
  const time = { title: clock.title, min: 0, max: end, isWhole: clock.title === "step" };
  const plot = new Plot(time, { title, ...rangeOf([...runs.flat(), ...near], 0.08) }, height);
  const level = (limit: number): Vector[] => [0, end].map((at) => [at, limit]);
  const pointsOf = (values: Vector): Vector[] =>
    values.flatMap((value, k) => range(isHeld ? 2 : 1).map((ahead) => [(k + ahead) * clock.interval, value]));
  return plot.add(
    near.map((limit) => plot.line(level(limit), { class: "limit", ...LIMIT_STYLE })),
    runs.map((values, k) => values.length > 0 && plot.line(pointsOf(values), styleOf(k))),
  );
}

export function runsPicture(words: Omit<Picture, "svg">, traces: readonly Trace[], clock: Clock): Picture {
  const lengths = traces.flatMap(({ runs, isHeld }) => runs.map(({ length }) => length - (isHeld ? 0 : 1)));
  const drawn = traces.slice(0, MOST_SIGNALS);
  const entries = [
    ...(traces[0].runs.length > 1 ? traces[0].runs.map((_, k) => stroke(`run ${k + 1}`, styleOf(k))) : []),
    ...(drawn.some(({ limits }) => limits.length > 0) ? [stroke("constraint", LIMIT_STYLE)] : []),
  ];
  const rest = traces.length > drawn.length ? ` The first ${drawn.length} of ${traces.length} are drawn.` : "";
  return pictureOf({ ...words, caption: words.caption + rest }, [
    ...drawn.map((trace) => plotOf(trace, clock, Math.max(1, ...lengths), drawn.length > 1 ? 130 : 300)),
    legend(entries),
  ]);
}
