// Says what is proven, in words.
import { type AnyController, absoluteSet, assumptionsOf, type Certificate, restOf } from "@polylaw/controller/internal";
import type { Certification } from "@polylaw/lyapunov";
import { counted, showPoint, type Vector } from "@polylaw/numerics";
import {
  type ResolvedMpc,
  type ResolvedProblem,
  resolveFlow,
  resolveProblem,
  statedSystemOf,
} from "@polylaw/problem/internal";
import {
  type CertifiedFlow,
  type CertifiedSystem,
  isCertifiedFlow,
  type Proven,
  type Rounded,
  roundedUp,
} from "@polylaw/verify";
import { isOfPlans } from "@polylaw/verify/internal";
import { describePlanMethod, showSetpoints, showSettling } from "./guarantee.js";
import { type Named, withNamedStates } from "./named-states.js";
import { describeBeyond, describeTracking, showReplay } from "./tracking.js";

export type ProvenFile = AnyController | CertifiedSystem | CertifiedFlow;

const OF_EXACT_LAW =
  "The proof is of the regions' law. The module solves a QP online, and was checked only at samples.";
const OF_ONLINE_LAW =
  "The claim assumes that each call of the online solver succeeds. Its limit on iterations was tried only at samples.";

/** Rounded up, with enough digits to tell it from one. */
function showRate(rate: number): number {
  const digits = Math.min(15, 2 + Math.ceil(-Math.log10(1 - rate)));
  return Number((Math.ceil(rate * 10 ** digits - 1e-3) / 10 ** digits).toFixed(digits));
}

/** A share that was estimated by sampling, and is less than the whole. */
export function showShare(share: number): string {
  if (share === 0 || share > 0.999) return share === 0 ? "under 0.1%" : "over 99.9%";
  return `about ${Number((100 * share).toPrecision(share < 0.01 ? 2 : 3))}%`;
}

export const capitalised = (text: string): string => text.replace(/^./, (first) => first.toUpperCase());

const REFERENCES = {
  optimum: "the problem's optimum",
  regions: "the law of the file's regions, which is not known to be the optimum",
  cells: "its own cell's gain",
  program: "a plan that is optimal to the solver's tolerance",
};

const CAUSES = {
  "outside-domain": "the loop leaves the set that was solved for, which is the problem's domain",
  infeasible: "the loop loses recursive feasibility",
};

const problemOf = (file: ProvenFile): ResolvedProblem | undefined =>
  "problem" in file ? resolveProblem(file.problem) : undefined;

const showNear = (point: Vector): string => showPoint(point.map((entry) => Number(entry.toPrecision(6))));

/** What the loop comes to rest at. */
function goalOf(problem: ResolvedProblem | undefined): string {
  if (!problem || !restOf(problem)) return "the origin";
  return "setpoint" in problem && problem.setpoint ? "the set point" : "the operating point";
}

function showGoal(problem: ResolvedProblem | undefined): string {
  const point = problem && "model" in problem && problem.model.operatingPoint;
  if (!point) return goalOf(problem);
  return `${goalOf(problem)}, where x = ${showNear(point.x)}, u = ${showNear(point.u)} and y = ${showNear(point.y)}`;
}

function showEnding(certificate: Certificate, problem: ResolvedProblem | undefined): string {
  if (certificate.claim === "stays") return "never leaves that region, which is invariant; stability is not claimed";
  const target = certificate.target && absoluteSet(certificate.target, problem);
  const V = certificate.function;
  if (V.kind === "mesh" && V.centre.some(Boolean))
    return `converges to its equilibrium at about ${showPoint(V.centre)}`;
  if (!target) return `converges exponentially to ${showGoal(problem)}`;
  const states = target.A[0]?.length ?? 0;
  const isBox =
    target.A.length === 2 * states &&
    target.A.every((row, i) => row.every((entry, j) => entry === (j !== i % states ? 0 : i < states ? 1 : -1)));
  // Far from zero, more digits are needed to tell the sides apart.
  const digitsOf = (i: number): number => {
    const ratio = Math.abs(target.b[i] / (certificate.target?.b[i] ?? 1));
    return Math.min(17, 4 + (ratio > 1 ? Math.ceil(Math.log10(ratio)) : 0));
  };
  const sides = target.b.map((bound, i) => Number((i < states ? bound : -bound).toPrecision(digitsOf(i))));
  const set = isBox
    ? `the box from about ${showPoint(sides.slice(states))} to ${showPoint(sides.slice(0, states))}`
    : "the certificate's target";
  return `is ultimately bounded in ${set}, whatever the disturbance`;
}

function describeRounded(
  { precision, error, against = "optimum", claim, partial, share, distance, setpoints, reason }: Rounded,
  goal: string,
): string {
  const bound = error
    ? `, each input is within ${error.length > 1 ? showPoint(error) : error[0]} of ${REFERENCES[against]}`
    : "";
  if (!claim) return `In ${precision}${bound}. The rounded loop is not proven: ${reason}.`;
  const part =
    share === undefined ? "part of the feasible domain" : `${showShare(share)} of the feasible domain, by sampling`;
  const where = partial ? part : "the whole feasible domain";
  const ending =
    distance === undefined
      ? "never leaves that region"
      : `is ultimately bounded within ${roundedUp(distance)} of ${setpoints ? `the steady state of any reference ${showSetpoints(setpoints)}` : goal}`;
  return `In ${precision}${bound}. From ${where}, the rounded loop keeps its hard constraints and ${ending}.`;
}

function describeTube(file: CertifiedFlow): string {
  const { certificate, duration } = file;
  const { radii, period } = resolveFlow(statedSystemOf(file));
  const [start, outer, end] = [radii.start, radii.outer, radii.end].map((radius) => Number(radius.toPrecision(12)));
  const lasting =
    certificate.claim === "periodic"
      ? " The equation is periodic, and the tube ends within its start, so this holds again and again, for all time."
      : period
        ? " It is not shown to repeat after that."
        : "";
  return `Proven. Each solution that starts within ${start} of the origin stays within ${outer} until the time ${duration}, and is then within ${end}.${lasting}\nMethod: ${certificate.method}.`;
}

const showSizes = (sizes: readonly number[]): string => {
  const shown = sizes.map((size) => size && roundedUp(size));
  return shown.length > 1 ? showPoint(shown) : `${shown[0]}`;
};

/** Which arithmetic the claim was checked in, and what that leaves open. */
function describeCheck(
  { checked, excess = {}, margin, miss, whyFloating, tolerance }: Proven,
  file: ProvenFile,
): string[] {
  const isSampled =
    "problem" in file && "model" in file.problem && (file.problem.model.time ?? "discrete") !== "discrete";
  const sampled = isSampled
    ? " The claim is about the plant's discrete matrices, and not the time between samples."
    : "";
  const amounts = Object.entries(excess).map(([name, amount]) => `${name} by at most ${roundedUp(amount)}`);
  const exceeded = amounts.length > 0 ? ` The law's stored numbers may exceed ${amounts.join(", and ")}.` : "";
  const missed = miss
    ? ` The stored gain misses the operating input by at most ${roundedUp(miss)}, and convergence is of the law without that miss.`
    : "";
  if (checked === "exact")
    return [
      `Checked exactly.${exceeded}${missed}${margin ? ` Each of the region's facets holds to ${roundedUp(margin)}.` : ""}${sampled}`,
    ];
  if (!tolerance) return [];
  const { states, inputs } = tolerance;
  const within = states.some(Boolean)
    ? `to ${showSizes(states)} in the state's units${inputs ? ` and ${showSizes(inputs)} in the input's` : ""}`
    : "with a margin for its rounding";
  return [`Checked in floating point, ${within}, since ${whyFloating}.${sampled}`];
}

function describePlants({ plants, vertices }: Certificate): string[] {
  if (vertices)
    return [
      `The plant is any mixture of the discrete matrices of the ${counted(vertices.length, "vertex", "vertices")} given, and may change at each step.`,
    ];
  if (!plants) return [];
  return [
    plants.length > 1
      ? `The plant is any of the ${plants.length} given, and may switch among them at each step.`
      : "The plant is the one given, and not the controller's model.",
  ];
}

export function describeProof(verdict: Proven, file: ProvenFile): string {
  if (isCertifiedFlow(file)) return [describeTube(file), ...describeCheck(verdict, file)].join("\n");
  const problem = problemOf(file);
  if (verdict.claim === "tracks")
    return [
      describeTracking(verdict, file as AnyController, problem as ResolvedMpc),
      ...(verdict.rounded ? [describeRounded(verdict.rounded, "")] : []),
      ...describeCheck(verdict, file),
    ].join("\n");
  return [
    describeClaim(verdict, file, problem),
    ...describePlants(file.certificate as Certificate),
    ...(problem ? assumptionsOf(problem).map((sentence) => `${sentence}.`) : []),
    ...("law" in file && file.law.kind === "online" ? [OF_ONLINE_LAW] : []),
    ...("exportAs" in file && file.exportAs === "online"
      ? [isOfPlans(file.certificate) ? OF_ONLINE_LAW : OF_EXACT_LAW]
      : []),
    ...(verdict.rounded ? [describeRounded(verdict.rounded, goalOf(problem))] : []),
    ...describeCheck(verdict, file),
  ].join("\n");
}

function describeClaim(
  { partial, share, setpoints }: Proven,
  file: ProvenFile,
  problem: ResolvedProblem | undefined,
): string {
  const certificate = file.certificate as Certificate;
  const isLoop = "law" in file;
  const V = certificate.claim === "stays" ? undefined : certificate.function;
  const isBounded = isLoop || V?.kind === "mesh" || (V?.kind === "pieces" && !V.scale);
  const domain = isLoop ? "feasible domain" : "domain";
  const covered =
    share === undefined
      ? `Only part of the ${domain} is covered`
      : `${capitalised(showShare(share))} of the ${domain} is covered, by sampling`;
  const where = partial
    ? `${covered}. The proof is partial. From that part`
    : `Proven. From the whole ${isBounded ? domain : "space"}`;
  if (isOfPlans(certificate)) {
    const ending = setpoints
      ? showSettling(certificate, setpoints, problem as ResolvedMpc)
      : `and ${showEnding(certificate, problem)}`;
    return `${where}, the loop keeps its hard constraints ${ending}.\n${describePlanMethod(certificate.method, certificate.function)}`;
  }
  const held =
    isLoop && "model" in file.problem && (file.problem.tracking || file.problem.measured)
      ? " References and measured disturbances are taken to be constant."
      : "";
  const claim = `${where}, the ${isLoop ? "loop keeps its hard constraints and" : "system"} ${showEnding(certificate, problem)}.${held}`;
  if (certificate.claim === "stays") return claim;
  const { method, rate } = certificate;
  return `${claim}\nMethod: ${method}. ${certificate.target ? "Until then, each" : "Each"} step multiplies the Lyapunov function by at most ${showRate(rate)}.`;
}

export const describeEscape = ({ escape: leak }: Certification<ProvenFile>): string[] =>
  leak
    ? [
        `From the state ${showPoint(leak.state)} of the domain, ${leak.cause ? CAUSES[leak.cause] : leak.reason.replace("the region", "the domain")}.`,
      ]
    : [];

/** What `certify` and `build` say of a search. */
export function describeCertification(
  found: Certification<ProvenFile>,
  subject: Named,
): { json: object; text: string } {
  const warning = [
    "",
    ...describeEscape(found),
    ...(found.outcome === "proven" ? describeBeyond(found) : []),
    ...showReplay(found.step),
  ].join("\n");
  const named = (text: string): string => withNamedStates(`${text}${warning}`, found, subject);
  if (found.outcome !== "proven") return { json: found, text: named(`Not proven: ${found.reason}.`) };
  const { certified, ...json } = found;
  const { rate } = certified.certificate as { rate?: number };
  return { json: { ...json, rate }, text: named(describeProof(found, certified)) };
}
