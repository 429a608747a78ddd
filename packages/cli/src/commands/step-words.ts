// What `simulate` says of a run of the module's own step.
import { counted, type Vector } from "@polylaw/numerics";
import type { ResolvedMpc } from "@polylaw/problem/internal";
import type { StepSimulation } from "@polylaw/reduce";

const MOST_SPANS = 6;

const short = (value: number): number => Number(value.toPrecision(3));

/** Such as "0 to 12, 40". */
function spansOf(steps: Vector): string {
  const firsts = steps.filter((step, k) => steps[k - 1] !== step - 1);
  const lasts = steps.filter((step, k) => steps[k + 1] !== step + 1);
  const spans = firsts.map((first, k) => (first === lasts[k] ? `${first}` : `${first} to ${lasts[k]}`));
  return (spans.length > MOST_SPANS ? [...spans.slice(0, MOST_SPANS - 1), "...", spans.at(-1)] : spans).join(", ");
}

export const fallbackInWords = ({ fallback, inputs }: StepSimulation): string | undefined =>
  fallback.length > 0
    ? `the fallback gave the input at ${fallback.length} of ${counted(inputs.length, "step")}: ${spansOf(fallback)}`
    : undefined;

export function metricsInWords({ model }: ResolvedMpc, { metrics }: StepSimulation): string[] {
  const { responses, timeAtConstraint, worstViolation: worst } = metrics;
  const time = (value: number): string => `${short(value)} ${model.sampleTime === undefined ? "samples" : "s"}`;
  const lines = responses.map(({ name, unit, target, riseTime, settlingTime, overshoot, steadyError }) => {
    const ofStep =
      overshoot === null
        ? []
        : [`rise time ${riseTime === null ? "not reached" : time(riseTime)}`, `overshoot ${short(100 * overshoot)}%`];
    const settling = `settling time ${settlingTime === null ? "not reached" : time(settlingTime)}`;
    const error = `steady error ${short(steadyError)}${unit ? ` ${unit}` : ""}`;
    return `${name} toward ${Number(target.toPrecision(6))}: ${[...ofStep, settling, error].join(", ")}`;
  });
  const active = Object.entries(timeAtConstraint).map(([limit, own]) => `${limit} ${time(own)}`);
  return [
    ...lines,
    ...(active.length > 0 ? [`Time at a constraint: ${active.join(", ")}`] : []),
    `Worst violation: ${worst ? `${short(worst.excess)}, of a ${worst.soft ? "soft" : "hard"} constraint on ${worst.limit} at step ${worst.step}` : "none"}`,
  ];
}
