// The runs that a report shows, and their pictures.

import type { Simulation } from "@polylaw/controller";
import {
  addScaled,
  denoised,
  filled,
  type Inequalities,
  largest,
  type Matrix,
  range,
  transpose,
  type Vector,
} from "@polylaw/numerics";
import {
  type ConstraintSet,
  type Label,
  labelsOf,
  type ResolvedMpc,
  showsOutputs,
  titleOf,
  trackedOutputsOf,
} from "@polylaw/problem/internal";
import { showValues } from "../drawing/numbers.js";
import type { Picture } from "../drawing/picture.js";
import { rangeOf } from "../drawing/plot.js";
import type { Plane } from "../geometry/plane.js";
import { type Clock, runsPicture, type Trace } from "../pictures/runs.js";

export const MOST_STEPS = 300;
/** Formulas that take more steps of integration in a sample are too stiff for a picture. */
export const MOST_SUBSTEPS = 200;
const RUNS = 4;
const LEAST_STEPS = 10;
/** A run has settled when it stays within this share of its range from where it ends. */
const SETTLED = 0.005;
/** Less than this share of a signal's size is rounding. */
const ROUNDING = 1e-9;

/** States of the plane that are far from the origin and from one another. */
export function startsAmong(points: readonly Vector[], plane: Plane, origin?: Vector): Vector[] {
  const sizes = plane.ranges.map(({ min, max }) => max - min);
  const gap = (a: Vector, b: Vector): number =>
    Math.hypot((a[0] - b[0]) / sizes[0], plane.isLine ? 0 : (a[1] - b[1]) / sizes[1]);
  const starts: Vector[] = [];
  let gaps = points.map((point) => gap(point, origin ? plane.drop(origin) : [0, 0]));
  while (starts.length < Math.min(points.length, plane.isLine ? 2 : RUNS)) {
    const next = points[gaps.reduce((best, own, k) => (own > gaps[best] ? k : best), 0)];
    starts.push(next);
    gaps = gaps.map((own, k) => Math.min(own, gap(points[k], next)));
  }
  return starts.map((point) => plane.lift(point));
}

/** The steps after which every run has settled, and a few more. */
export function stepsToShow(runs: readonly Matrix[]): number {
  const sizes = transpose(runs.flat())
    .map((values) => rangeOf(values, 0))
    .map(({ min, max }) => max - min);
  const moving = (states: Matrix): number =>
    states.findLastIndex((x) =>
      x.some((entry, j) => Math.abs(entry - (states.at(-1) as Vector)[j]) > SETTLED * sizes[j]),
    );
  return Math.max(LEAST_STEPS, Math.ceil(1.2 * Math.max(...runs.map(moving))));
}

/** The bounds that rows put on one entry alone. */
const boundsOn = (entry: number, limits?: Inequalities): number[] =>
  limits?.A.flatMap((row, i) =>
    row.every((own, j) => (own !== 0) === (j === entry)) ? limits.b[i] / row[entry] : [],
  ) ?? [];

export const tracesOf = (labels: readonly Label[], runs: readonly Matrix[], limits?: Inequalities): Trace[] =>
  labels.map((label, j) => ({
    title: titleOf(label),
    runs: runs.map((rows) => rows.map((row) => row[j])),
    limits: boundsOn(j, limits),
  }));

/** What became of the runs' constraints, those that couple several signals among them. */
function describeRuns(runs: readonly Simulation[]): string {
  const runsOfEvent = new Map<string, number[]>();
  runs.forEach(({ violations, leftDomain, inputs }, k) => {
    const broken = new Set(
      violations.map(({ limit, soft }) => `the ${soft ? "soft" : "hard"} constraints on ${limit}`),
    );
    const events = [
      ...(broken.size > 0 ? [`break* ${[...broken].join(" and ")}.`] : []),
      ...(leftDomain ? [`leave* the domain at step ${inputs.length}.`] : []),
    ];
    for (const event of events) runsOfEvent.set(event, [...(runsOfEvent.get(event) ?? []), k + 1]);
  });
  const events = [...runsOfEvent].map(([event, own]) =>
    own.length > 1
      ? `Runs ${own.slice(0, -1).join(", ")} and ${own.at(-1)} ${event.replace("*", "")}`
      : `${runs.length > 1 ? `Run ${own[0]}` : "The run"} ${event.replace("*", "s")}`,
  );
  return events.join(" ") || `${runs.length > 1 ? "No run violates a" : "The run violates no"} constraint.`;
}

export const clockOf = ({ model: { sampleTime } }: ResolvedMpc): Clock =>
  sampleTime ? { title: "time (s)", interval: sampleTime } : { title: "step", interval: 1 };

/** The states that all runs share are named once. */
function describeStarts(runs: readonly Simulation[], labels: readonly Label[]): string {
  const starts = runs.map(({ states }) => states[0]);
  const sizes = transpose(runs.flatMap(({ states }) => states)).map(largest);
  const named = (start: Vector, entries: Vector): string =>
    showValues(
      entries.map((j) => (Math.abs(start[j]) < ROUNDING * sizes[j] ? 0 : start[j])),
      entries.map((j) => labels[j]),
      3,
    );
  const all = range(labels.length);
  const varied = all.filter((j) => starts.some((start) => start[j] !== starts[0][j]));
  if (varied.length === 0) return `From ${named(starts[0], all)}.`;
  const shared = all.filter((j) => !varied.includes(j));
  const each = starts.map((start, k) => `${k === 0 ? "Run 1 starts" : `run ${k + 1}`} at ${named(start, varied)}`);
  return `${each.join("; ")}.${shared.length > 0 ? ` All start at ${named(starts[0], shared)}.` : ""}`;
}

/** A signal that only rounding moves would fill its plot. */
function withoutNoise(rows: Matrix): number[][] {
  const sizes = transpose(rows).map(largest);
  const kept = sizes.every(Number.isFinite) ? denoised(sizes) : sizes;
  return rows.map((row) => row.map((entry, j) => (kept[j] === 0 ? 0 : entry)));
}

/** `references` are those of each run, which hold throughout. */
export function loopPictures(
  problem: ResolvedMpc,
  given: readonly Simulation[],
  note = "",
  references: Matrix = [],
): Picture[] {
  const runs = given.map((run) => ({ ...run, states: withoutNoise(run.states), outputs: withoutNoise(run.outputs) }));
  const { constraints } = problem;
  const labels = labelsOf(problem);
  const steps = stepsToShow(runs.map(({ states }) => states));
  const traces = (key: "states" | "outputs", own: readonly Label[], limits: ConstraintSet): Trace[] =>
    tracesOf(
      own,
      runs.map((run) => run[key].slice(0, steps + 1)),
      limits,
    );
  const inputs = runs.map((run) => run.inputs.slice(0, steps));
  const moves = inputs.map((rows) => rows.slice(1).map((u, k) => addScaled(u, -1, rows[k])));
  const moveLabels = labels.u.map((label) => ({ ...label, name: `next step of ${label.name}` }));
  const held = [
    ...tracesOf(labels.u, inputs, constraints.u),
    ...(constraints.du ? tracesOf(moveLabels, moves, constraints.du) : []),
  ].map((trace) => ({ ...trace, isHeld: true }));
  const hasOutputs = constraints.y.b.length > 0 || showsOutputs(problem);
  const outputs = traces("outputs", labels.y, constraints.y).map((trace, i) => {
    const k = trackedOutputsOf(problem).indexOf(i);
    const levels = k < 0 ? [] : [...new Set(references.map((own) => own[k]))];
    return levels.length > 0 ? { ...trace, references: levels.map((level) => filled(steps, level)) } : trace;
  });
  const outcome = describeRuns(runs);
  const picture = (name: string, caption: string, own: readonly Trace[]): Picture =>
    runsPicture({ name, title: `Closed-loop runs: the ${name}`, caption }, own, clockOf(problem));
  return [
    picture("states", `${describeStarts(runs, labels.x)}${note} ${outcome}`, traces("states", labels.x, constraints.x)),
    picture("inputs", outcome, held),
    ...(hasOutputs ? [picture("outputs", outcome, outputs)] : []),
  ];
}
