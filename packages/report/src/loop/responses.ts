// The pictures and figures of the steps in the reference and the load.
import { controlledOf, type Response, responseOf } from "@polylaw/device/internal";
import { counted, dotSize, largest, type Vector } from "@polylaw/numerics";
import { type Label, labelsOf, originOf, type ResolvedMpc } from "@polylaw/problem/internal";
import { showDuration, shown, showQuantity, showValues } from "../drawing/numbers.js";
import type { Picture } from "../drawing/picture.js";
import { runsPicture, type Trace } from "../pictures/runs.js";
import type { Card } from "../subjects/findings.js";
import { clockOf, stepsToShow } from "../subjects/runs.js";
import { approachOf, constrainedTraces } from "./constrained.js";
import type { Bench, Experiments, Step } from "./experiments.js";
import { holdsLoad } from "./load.js";
import { isAtRest, type Stretch } from "./stretch.js";

const MOST = { controlled: 2, inputs: 2, constrained: 2 };
/** A constrained signal is drawn if it goes this share of the way to its constraint. */
const NEAR = 0.25;
/** Less than this share of a signal's size in the domain is rounding. */
const ROUNDING = 1e-10;
/** A steady error under this share of the largest error is given as zero. */
const NO_ERROR = 1e-4;

/** A signal that the loop is to bring to a target. */
interface Controlled {
  readonly entry: number;
  readonly label: Label;
  readonly trace: Trace;
  /** Its times are in samples. */
  readonly response: Response;
  readonly largestError: number;
  /** That, as a share of the signal's size in the domain. */
  readonly disturbance: number;
}

function controlledIn({ problem, frame }: Bench, stretch: Stretch): Controlled[] {
  const { part, entries } = controlledOf(problem);
  const traces = constrainedTraces(problem, stretch, part);
  const [rest, labels] = [originOf(problem)[part], labelsOf(problem)[part]];
  return entries.map((entry, k) => {
    const size = part === "x" ? frame.halfWidth[entry] : dotSize(problem.model.C[entry], frame.halfWidth);
    const targets = stretch.reference.map((row) => (problem.tracking ? row[k] : rest[entry]));
    const target = targets[targets.length - 1];
    const values = traces[entry].runs[0].map((value) => (Math.abs(value - target) < ROUNDING * size ? target : value));
    const [label, after] = [labels[entry], values.slice(stretch.event)];
    const largestError = largest(after.map((value) => value - target));
    return {
      entry,
      label,
      trace: { ...traces[entry], runs: [values], references: [targets] },
      response: responseOf(label, after, [target], 1),
      largestError,
      disturbance: largestError / size,
    };
  });
}

type Figures = Record<"rise" | "settling" | "overshoot" | "largest" | "steady", string>;

function figuresOf(problem: ResolvedMpc, stretch: Stretch, { response, label, largestError }: Controlled): Figures {
  const { riseTime, settlingTime, overshoot, steadyError } = response;
  const showTime = (samples: number): string => showDuration(samples, problem.model.sampleTime);
  const hasEnded = !stretch.hasDiverged && isAtRest(problem, stretch);
  const never = hasEnded ? "never" : `not in ${showTime(stretch.u.length - stretch.event)}`;
  const error = Math.abs(steadyError) < NO_ERROR * largestError ? 0 : steadyError;
  return {
    rise: overshoot === null ? "no step" : riseTime === null ? never : showTime(riseTime),
    settling: settlingTime === null ? never : showTime(settlingTime),
    overshoot: overshoot === null ? "no step" : `${shown(Number((100 * overshoot).toFixed(1)), 3)}%`,
    largest: showQuantity(largestError, label, 3),
    steady: hasEnded ? showQuantity(error, label, 3) : "not yet at rest",
  };
}

/** What went wrong in a stretch. */
function faultsOf({ violations, fallbacks, hasDiverged, wasAtRest }: Stretch): string[] {
  const worst = new Map<string, number>();
  for (const { limit, soft, excess } of violations) {
    const name = `${soft ? "soft" : "hard"} constraints on ${limit}`;
    worst.set(name, Math.max(worst.get(name) ?? 0, excess));
  }
  return [
    ...(hasDiverged ? ["The loop diverges."] : []),
    ...(wasAtRest ? [] : ["The loop was not at rest before it."]),
    ...[...worst].map(([name, excess]) => `It violates the ${name}, by up to ${shown(excess, 3)}.`),
    ...(fallbacks > 0 ? [`For ${counted(fallbacks, "sample")} the law has no input, and the fallback acts.`] : []),
  ];
}

function pictureOfStretch(
  { problem }: Bench,
  stretch: Stretch,
  controlled: readonly Controlled[],
  { caption, ...words }: Omit<Picture, "svg">,
): Picture {
  const byApproach = (traces: readonly Trace[]): Trace[] => traces.toSorted((a, b) => approachOf(b) - approachOf(a));
  const inputs = constrainedTraces(problem, stretch, "u").slice(0, labelsOf(problem).u.length);
  const nearest = byApproach(inputs).slice(0, MOST.inputs);
  const main = [...controlled.map(({ trace }) => trace), ...inputs.filter((own) => nearest.includes(own))];
  const others = (["y", "x", "u", "du"] as const)
    .flatMap((signal) => constrainedTraces(problem, stretch, signal))
    .filter((own) => approachOf(own) >= NEAR && !main.some(({ title }) => title === own.title));
  const traces = [...main, ...byApproach(others).slice(0, MOST.constrained)];
  const { event } = stretch;
  const steps = stepsToShow([
    stretch.u.slice(event).map((_, k) => controlled.map(({ trace }) => trace.runs[0][event + k])),
  ]);
  const before = Math.min(event, Math.ceil(steps / 15));
  const cut = (own: Vector, isHeld = true): Vector => own.slice(event - before, event + steps + Number(!isHeld));
  const faults = faultsOf(stretch);
  return runsPicture(
    {
      ...words,
      section: "loop",
      caption: [caption, ...(faults.length > 0 ? faults : ["No constraint is violated."])].join(" "),
    },
    traces.map((own) => ({
      ...own,
      runs: [cut(own.runs[0], !!own.isHeld)],
      references: own.references?.map((values) => cut(values)),
    })),
    { ...clockOf(problem), first: -before },
  );
}

const mostDisturbed = (all: readonly Controlled[]): Controlled[] =>
  all.toSorted((a, b) => b.disturbance - a.disturbance);

function describeStep({ problem }: Bench, { entry, from, to }: Step): string {
  const labels = labelsOf(problem);
  if (!problem.tracking) return `from ${showValues([from], [labels.x[entry]])}, with the other states at rest`;
  const label = labels.y[controlledOf(problem).entries[entry]];
  return `after a step in its reference from ${shown(from, 6)} to ${showQuantity(to, label, 6)}`;
}

/** The signal that the step is in comes first. */
function controlledBy(bench: Bench, step: Step): Controlled[] {
  const all = controlledIn(bench, step);
  const isOfStates = controlledOf(bench.problem).part === "x";
  const first = bench.problem.tracking || isOfStates ? all[step.entry] : mostDisturbed(all)[0];
  return [first, ...mostDisturbed(all.filter((own) => own !== first))].slice(0, MOST.controlled);
}

function stepPicture(bench: Bench, step: Step, place: number, note: string): Picture {
  const { problem } = bench;
  const controlled = controlledBy(bench, step);
  const [{ label }] = controlled;
  const { rise, settling, overshoot, steady } = figuresOf(problem, step, controlled[0]);
  const sentences = [
    `The exported controller, simulated for ${label.name}, ${describeStep(bench, step)}.${note}`,
    step.unreached.length > 0 && `A constraint kept it from reaching ${step.unreached.join(" or ")}.`,
    (problem.tracking?.preview ?? 1) > 1 && "Time counts from when the step is first previewed.",
  ];
  return pictureOfStretch(bench, step, controlled, {
    name: place === 0 ? "step" : `step-${place + 1}`,
    title: problem.tracking ? `A step in the reference for ${label.name}` : "The return to rest",
    caption: sentences.filter(Boolean).join(" "),
    table: [
      ["Signal", "Rise time", "Settling time", "Overshoot", "Steady error"],
      [label.name, rise, settling, overshoot, steady],
    ],
  });
}

/** A proof of tracking has a box of loads, which the step may be outside. */
const coverOf = ({ problem, proof }: Bench, load: Vector): string[] =>
  proof?.claim === "tracks" && !holdsLoad(problem, proof.load, load) ? ["The proof does not cover this load."] : [];

function loadPicture(bench: Bench, load: NonNullable<Experiments["load"]>, note: string): Picture {
  const { problem } = bench;
  const weighed = controlledIn(bench, load).filter((_, k) => !problem.tracking || problem.cost.Q.some((row) => row[k]));
  const controlled = mostDisturbed(weighed).slice(0, MOST.controlled);
  const rows = controlled.map((own) => {
    const { largest: most, settling, steady } = figuresOf(problem, load, own);
    return [own.label.name, most, settling, steady];
  });
  return pictureOfStretch(bench, load, controlled, {
    name: "load",
    title: "A step in the load",
    caption: [
      `Unknown to the controller, a load is added at the plant's inputs: ${showValues(load.size, labelsOf(problem).u)}.${note}`,
      ...coverOf(bench, load.size),
    ].join(" "),
    table: [["Signal", "Largest error", "Settling time", "Steady error"], ...rows],
  });
}

/** It is headed by the slowest of the steps. */
function responseCard(bench: Bench, steps: readonly Step[], load: Experiments["load"]): Card {
  const found = steps.map((step) => ({ step, own: controlledBy(bench, step)[0] }));
  const timeOf = ({ own }: (typeof found)[number]): number => own.response.settlingTime ?? Infinity;
  const { step, own } = found.reduce((slowest, next) => (timeOf(next) > timeOf(slowest) ? next : slowest));
  const { settling, overshoot, steady } = figuresOf(bench.problem, step, own);
  const hasSettled = own.response.settlingTime !== null;
  const ofSteps = [...new Set(steps.flatMap(faultsOf))];
  // A load follows the first step, so whether that came to rest has been said.
  const ofLoad = load ? faultsOf({ ...load, wasAtRest: true }) : [];
  const faults = [
    ...ofSteps,
    ...(load && ofLoad.length > 0
      ? [["A step in the load was tried too.", ...ofLoad, ...coverOf(bench, load.size)].join(" ")]
      : []),
  ];
  const duration = showDuration(step.u.length - step.event, bench.problem.model.sampleTime);
  const unsettled = settling === "never" ? "Misses its target" : `Not settled in ${duration}`;
  const isBad = [...steps, ...(load ? [load] : [])].some(
    ({ violations, hasDiverged }) => hasDiverged || violations.some(({ soft }) => !soft),
  );
  return {
    topic: "Response, as simulated",
    headline: hasSettled ? `Settles in ${settling}` : unsettled,
    lines: [
      `For ${own.label.name}, to within 2%, ${describeStep(bench, step)}.${own.response.overshoot === null ? "" : ` Overshoot: ${overshoot}.`} Steady error: ${steady}.`,
      ...faults,
    ],
    tone: isBad ? "bad" : hasSettled && faults.length === 0 ? undefined : "mixed",
  };
}

export function responseFindings(bench: Bench, experiments: Experiments): { card: Card; pictures: Picture[] } {
  const hasRun = ({ u, event }: Stretch): boolean => u.length > event;
  const steps = experiments.steps.filter(hasRun);
  const load = experiments.load && hasRun(experiments.load) ? experiments.load : undefined;
  if (steps.length === 0) {
    const card: Card =
      experiments.steps.length > 0
        ? {
            topic: "Response, as simulated",
            headline: "Diverges",
            lines: ["From its operating point, before any step."],
            tone: "bad",
          }
        : {
            topic: "Response",
            headline: "Not simulated",
            lines: ["The law's domain has no room for a step from rest."],
          };
    return { card, pictures: [] };
  }
  const note = !bench.problem.model.states
    ? ""
    : experiments.isLinearised
      ? " The plant is the linearisation, since the formulas cannot be followed."
      : " The plant is the formulas.";
  return {
    card: responseCard(bench, steps, load),
    pictures: [
      ...steps.map((step, k) => stepPicture(bench, step, k, note)),
      ...(load ? [loadPicture(bench, load, note)] : []),
    ],
  };
}
