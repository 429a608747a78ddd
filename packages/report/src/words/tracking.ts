// Says what a claim of tracking proves, and what it takes for granted.
import type { AnyController, TrackingCertificate } from "@polylaw/controller/internal";
import { shippedOf } from "@polylaw/controller/internal";
import { counted, denoised, showPoint, type Vector } from "@polylaw/numerics";
import { labelsOf, type ResolvedMpc, trackedOutputsOf } from "@polylaw/problem/internal";
import { type Proven, roundedUp } from "@polylaw/verify";
import { describeStep, type FailingStep } from "@polylaw/verify/internal";

type Box = NonNullable<Proven["setpoints"]>;

/** An output that settles within this share of its range of references is said to equal its reference. */
const EQUAL = 1e-6;

const showEntries = (point: Vector): string => (point.length === 1 ? `${point[0]}` : showPoint(point));
const showBox = ({ min, max }: Box): string => `between ${showEntries(min)} and ${showEntries(max)}`;

function describeOffsets({ offsets = [], setpoints }: Proven, problem: ResolvedMpc): string[] {
  const { y } = labelsOf(problem);
  const amounts = offsets.map((offset) => offset && roundedUp(offset));
  if (!setpoints) return [`Once settled, the outputs are within ${showEntries(amounts)} of the operating point's.`];
  const names = trackedOutputsOf(problem).map((i) => (offsets.length > 1 || y[i].isStated ? y[i].name : "the output"));
  const clauses = amounts.map((amount, i) =>
    amount <= EQUAL * (setpoints.max[i] - setpoints.min[i] || Math.abs(setpoints.max[i]))
      ? `${names[i]} equals its reference${amount > 0 ? `, to ${amount}` : ""}`
      : `${names[i]} may differ from its reference by ${amount}`,
  );
  return [`Once settled, ${clauses.join("; ")}.`];
}

function assumptionsOf(file: AnyController, problem: ResolvedMpc, { plants }: TrackingCertificate): string[] {
  const models = (plants ?? [problem]).map(({ model }) => model);
  const which = !plants
    ? "its model"
    : plants.length === 1
      ? "the one given"
      : `one of the ${counted(plants.length, "plant")} given`;
  const hasPreview = (problem.tracking?.preview ?? 1) > 1;
  return [
    `the plant is ${which}${models.some(({ states }) => states) ? ", linearised" : ""}`,
    "there is no noise",
    ...(problem.model.hiddenStates && !file.observer
      ? ["the state is fed back, so the observer that step adds is not covered"]
      : []),
    ...(hasPreview ? ["a step is not seen coming"] : []),
    ...(shippedOf(file).law.kind === "online"
      ? ["each call of the online solver succeeds, with its program's solution"]
      : []),
  ];
}

export function describeTracking(verdict: Proven, file: AnyController, problem: ResolvedMpc): string {
  const certificate = file.certificate as TrackingCertificate;
  const { setpoints, measured, load, states } = certificate;
  const changes = [
    ...(setpoints ? [`from rest at any reference ${showBox(setpoints)}, after a step to any other`] : []),
    ...(states ? [`from any state ${showBox(states)}, with the controller just reset`] : []),
    ...(load
      ? [
          `from rest${setpoints ? " at any such reference" : ""}, after a step in the load to any value ${showBox(load)}`,
        ]
      : []),
  ];
  const loop = `The loop${file.observer ? ", with its observer," : ""}`;
  return [
    `Proven. ${loop} keeps its hard constraints and settles: ${changes.join("; and ") || "from rest"}.`,
    ...(measured ? [`The measured disturbances may be any constants ${showBox(measured)}.`] : []),
    ...describeOffsets(verdict, problem),
    `Assumed: ${assumptionsOf(file, problem, certificate).join("; ")}.`,
  ].join(" ");
}

/** The flags by which `simulate` shows a step, where it has any. */
function flagsOf({ change, state, previous, to, measured, samples }: FailingStep): string | undefined {
  if (change === "load") return undefined;
  const values = { from: denoised(state), previous: change === "setpoints" ? previous : [], reference: to, measured };
  const flags = Object.entries(values).flatMap(([name, own]) =>
    own.length > 0 ? `--${name}=${own.map((entry) => Number(entry.toPrecision(12)))}` : [],
  );
  return `${flags.join(" ")} --steps ${samples + 1}${change === "states" ? " --precision f64" : ""}`;
}

export const showReplay = (step: FailingStep | undefined): string[] => {
  const flags = step && !step.plant && flagsOf(step);
  return flags ? [`To see it, simulate with ${flags}`] : [];
};

/** What limits the boxes that a search found. */
export const describeBeyond = ({ step, drifting }: { step?: FailingStep; drifting?: string }): string[] => [
  ...(drifting
    ? [`The references are limited by ${drifting}, which drifts to a steady value that must be in the domain.`]
    : []),
  ...(step ? [`Outside the box, ${describeStep(step)}.`] : []),
];
