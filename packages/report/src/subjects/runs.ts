// The runs that a report shows, and their pictures.

import type { Simulation } from "@polylaw/controller";
import { addScaled, type Inequalities, type Matrix, showPoint, transpose, type Vector } from "@polylaw/numerics";
import {
  type ConstraintSet,
  type Label,
  labelsOf,
  type ResolvedMpc,
  showsOutputs,
  titleOf,
} from "@polylaw/problem/internal";
import type { Picture } from "../drawing/picture.js";
import { rangeOf } from "../drawing/plot.js";
import type { Plane } from "../geometry/plane.js";
import { runsPicture, type Trace } from "../pictures/runs.js";

export const MOST_STEPS = 300;
const RUNS = 4;
const LEAST_STEPS = 10;
/** A run has settled when it stays within this share of its range from where it ends. */
const SETTLED = 0.005;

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

export function loopPictures(problem: ResolvedMpc, runs: readonly Simulation[], note = ""): Picture[] {
  const { constraints, model } = problem;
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
  const clock = model.sampleTime ? { title: "time", interval: model.sampleTime } : { title: "step", interval: 1 };
  const starts = runs.map(({ states }) => showPoint(states[0].map((entry) => Number(entry.toPrecision(3)))));
  const outcome = describeRuns(runs);
  const picture = (name: string, caption: string, own: readonly Trace[]): Picture =>
    runsPicture({ name, title: `Closed-loop runs: the ${name}`, caption }, own, clock);
  return [
    picture("states", `From ${starts.join(", ")}.${note} ${outcome}`, traces("states", labels.x, constraints.x)),
    picture("inputs", outcome, held),
    ...(hasOutputs ? [picture("outputs", outcome, traces("outputs", labels.y, constraints.y))] : []),
  ];
}
