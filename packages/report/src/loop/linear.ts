// The linear loop about a steady state: where it is taken, and what its margins come to.
import { evaluate, hasDrift } from "@polylaw/controller/internal";
import { analyse, type LoopAnalysis, localGainOf } from "@polylaw/device/internal";
import { dotSize, type Matrix, modulus, type Vector } from "@polylaw/numerics";
import { labelsOf, normalFormOf } from "@polylaw/problem/internal";
import { shown } from "../drawing/numbers.js";
import type { Picture } from "../drawing/picture.js";
import { polesPicture } from "../pictures/poles.js";
import { sensitivityPicture, showGainMargin, showPhaseMargin } from "../pictures/sensitivity.js";
import type { Card } from "../subjects/findings.js";
import { isHeldByConstraint } from "./constrained.js";
import { type Bench, parameterAt, restingReferenceOf, type Step } from "./experiments.js";
import { isAtRest } from "./stretch.js";

const TOPIC = "Margins of the linear loop";
/** At a steady state the law gives the input that holds it, to this share of what its gain makes of the domain. */
const STEADY = 1e-4;

interface SteadyState {
  readonly x: Vector;
  readonly u: Vector;
  readonly reference: Vector;
  readonly name: string;
}

/** The operating point may be on a constraint, as a heater's is, or outside the domain. */
function steadyStatesOf({ problem }: Bench, steps: readonly Step[]): SteadyState[] {
  const { x, u } = normalFormOf(problem).origin;
  const name = problem.model.operatingPoint ? "the operating point" : "the origin";
  const ends = steps
    .filter((step) => !step.hasDiverged && isAtRest(problem, step) && !isHeldByConstraint(problem, step))
    .map((step) => {
      const [state, input, reference] = [step.x, step.u, step.reference].map((rows) => rows[rows.length - 1]);
      return { x: state, u: input, reference, name: "the steady state after the step" };
    });
  return [...(hasDrift(problem) ? [] : [{ x, u, reference: restingReferenceOf(problem), name }]), ...ends];
}

function gainAt(bench: Bench, steady: SteadyState): Matrix | undefined {
  const { controller, frame } = bench;
  const point = parameterAt(bench, steady);
  const F = localGainOf(controller, point, frame.halfWidth);
  const [found] = evaluate(controller, [point]);
  const holds = F?.every(
    (row, i) => found && Math.abs(found.u[i] - steady.u[i]) <= STEADY * dotSize(row, frame.halfWidth),
  );
  return holds ? F : undefined;
}

function cardOf({ poles, stability, margins }: LoopAnalysis, where: string): Card {
  const radius = Math.max(...[...poles.feedback, ...poles.observer].map(modulus));
  if (stability === "unstable")
    return {
      topic: TOPIC,
      headline: "Unstable",
      lines: [`${where} A pole has the modulus ${shown(radius, 8)}.`],
      tone: "bad",
    };
  const marginal = stability === "marginal" ? ["A pole is on the unit circle, so some mode does not decay."] : [];
  const tone = stability === "marginal" ? "mixed" : undefined;
  if (margins.length === 0)
    return {
      topic: TOPIC,
      headline: "Not computed",
      lines: marginal.length > 0 ? marginal : ["The loop is too large for a report."],
      tone,
    };
  const worst = margins.reduce((least, own) =>
    (own.phase?.degrees ?? Infinity) < (least.phase?.degrees ?? Infinity) ? own : least,
  );
  const gain = {
    min: Math.max(...margins.map((own) => own.gain.min)),
    max: Math.min(...margins.map((own) => own.gain.max)),
  };
  const peak = Math.max(...margins.map((own) => own.peak.size));
  const least = margins.length > 1 ? " Each is the worst over the inputs, taken one at a time." : "";
  return {
    topic: TOPIC,
    headline: `Phase margin: ${showPhaseMargin(worst)}`,
    lines: [`Gain margin: ${showGainMargin(gain)}. Sensitivity peak: ${shown(peak, 3)}.${least}`, where, ...marginal],
    tone,
  };
}

export function linearFindings(bench: Bench, steps: readonly Step[]): { card: Card; pictures: Picture[] } {
  const { problem, device } = bench;
  const none = (why: string): ReturnType<typeof linearFindings> => ({
    card: { topic: TOPIC, headline: "No linear loop", lines: [why] },
    pictures: [],
  });
  if (normalFormOf(problem).modes.length > 1) return none("The plant has several modes.");
  if (problem.constraints.u.values) return none("An input takes only some levels.");
  for (const steady of steadyStatesOf(bench, steps)) {
    const F = gainAt(bench, steady);
    const loop = F && device.linearLoop?.(F);
    if (!loop) continue;
    const analysis = analyse(loop);
    const where = `It is the loop about ${steady.name}${device.sensing?.observer ? ", with its observer" : ""}, and holds until a constraint acts.`;
    const { sampleTime } = problem.model;
    const sensitivity =
      analysis.margins.length > 0 ? [sensitivityPicture(analysis, labelsOf(problem).u, sampleTime)] : [];
    return {
      card: cardOf(analysis, where),
      pictures: [...sensitivity, polesPicture(analysis.poles, where, sampleTime)],
    };
  }
  return none(
    "The law is not affine around any steady state that was tried: it has a kink there, or a constraint acts.",
  );
}
