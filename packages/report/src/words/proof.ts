// Says what is proven, in words.
import { type AnyController, type Certificate, isApproximate } from "@polylaw/controller/internal";
import type { Certification } from "@polylaw/lyapunov";
import { showPoint } from "@polylaw/numerics";
import { resolveFlow, statedSystemOf } from "@polylaw/problem/internal";
import {
  type CertifiedFlow,
  type CertifiedSystem,
  isCertifiedFlow,
  type Proven,
  type Rounded,
  roundedUp,
} from "@polylaw/verify";

export type ProvenFile = AnyController | CertifiedSystem | CertifiedFlow;

const OF_EXACT_LAW =
  "The proof is of the exact law. The module solves the same QP online, and was checked only at samples.";

/** Rounded up, with enough digits to tell it from one. */
function showRate(rate: number): number {
  const digits = Math.min(15, 2 + Math.ceil(-Math.log10(1 - rate)));
  return Number((Math.ceil(rate * 10 ** digits - 1e-3) / 10 ** digits).toFixed(digits));
}

function showShare(share: number | undefined): string {
  if (share === undefined) return "";
  const percent =
    share < 0.001 ? "under 0.1" : share > 0.999 ? "over 99.9" : `about ${Number((100 * share).toPrecision(3))}`;
  return `, ${percent}% of it by sampling`;
}

function showEnding(certificate: Certificate): string {
  if (certificate.claim === "stays") return "never leaves that region, which is invariant; stability is not claimed";
  const { target } = certificate;
  const V = certificate.function;
  if (V.kind === "mesh" && V.centre.some(Boolean))
    return `converges to its equilibrium at about ${showPoint(V.centre)}`;
  if (!target) return "converges exponentially to the origin";
  const states = target.A[0]?.length ?? 0;
  const isBox =
    target.A.length === 2 * states &&
    target.A.every((row, i) => row.every((entry, j) => entry === (j !== i % states ? 0 : i < states ? 1 : -1)));
  const sides = target.b.map((bound, i) => Number((i < states ? bound : -bound).toPrecision(4)));
  const set = isBox
    ? `the box from about ${showPoint(sides.slice(states))} to ${showPoint(sides.slice(0, states))}`
    : "the certificate's target";
  return `is ultimately bounded in ${set}, whatever the disturbance`;
}

function describeRounded(
  { precision, error, claim, partial, share, distance, reason }: Rounded,
  reference: string,
): string {
  const bound = error ? `, each input is within ${error.length > 1 ? showPoint(error) : error[0]} of ${reference}` : "";
  if (!claim) return `In ${precision}${bound}. The rounded loop is not proven: ${reason}.`;
  const where = partial ? `part of the domain${showShare(share)}` : "the whole domain";
  const ending =
    distance === undefined
      ? "never leaves that region"
      : `is ultimately bounded within ${roundedUp(distance)} of the origin`;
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

export function describeProof(verdict: Proven, file: ProvenFile): string {
  if (isCertifiedFlow(file)) return describeTube(file);
  return [
    describeClaim(verdict, file),
    ...("exportAs" in file && file.exportAs === "online" ? [OF_EXACT_LAW] : []),
    ...(verdict.rounded
      ? [describeRounded(verdict.rounded, isApproximate(file) ? "its cell's gain" : "the optimum")]
      : []),
  ].join("\n");
}

function describeClaim({ partial, share }: Proven, file: ProvenFile): string {
  const certificate = file.certificate as Certificate;
  const isLoop = "law" in file;
  const V = certificate.claim === "stays" ? undefined : certificate.function;
  const isBounded = isLoop || V?.kind === "mesh" || (V?.kind === "pieces" && !V.scale);
  const where = partial
    ? `The proof is partial. From part of the domain${showShare(share)}`
    : `From the whole ${isBounded ? "domain" : "space"}`;
  const held =
    isLoop && "model" in file.problem && (file.problem.tracking || file.problem.measured)
      ? " References and measured disturbances are taken to be constant."
      : "";
  const claim = `Proven. ${where}, the ${isLoop ? "loop keeps its hard constraints and" : "system"} ${showEnding(certificate)}.${held}`;
  if (certificate.claim === "stays") return claim;
  const { method, rate } = certificate;
  return `${claim}\nMethod: ${method}. ${certificate.target ? "Until then, each" : "Each"} step multiplies the Lyapunov function by at most ${showRate(rate)}.`;
}

export const describeEscape = ({ escape: leak }: Certification<ProvenFile>): string[] =>
  leak
    ? [`From the state ${showPoint(leak.state)} of the domain, ${leak.reason.replace("the region", "the domain")}.`]
    : [];

/** What `certify` and `build` say of a search. */
export function describeCertification(found: Certification<ProvenFile>): { json: object; text: string } {
  const warning = ["", ...describeEscape(found)].join("\n");
  if (found.outcome !== "proven") return { json: found, text: `Not proven: ${found.reason}.${warning}` };
  const { certified, ...json } = found;
  const { rate } = certified.certificate as { rate?: number };
  return { json: { ...json, rate }, text: `${describeProof(found, certified)}${warning}` };
}
