// From a differential equation and its radii to the same with a certificate.
import { endsOneSearch, filled, norm, PROOF_TOLERANCE, scaled, type Watch } from "@polylaw/numerics/internal";
import { type Box, checkDefined, type Flow, hasPeriod, valueAt } from "@polylaw/systems";
import { MAX_AXES, type NotProven, type TubeCertificate, whyNotPeriodic } from "@polylaw/verify";
import { NormalisedFlow, undecided } from "@polylaw/verify/internal";
import type { CertifyOptions } from "../method.js";
import { refutation, riskiestStart, shapesOf } from "./simulation.js";
import { tubeOf } from "./tube.js";

const { tubeMargin } = PROOF_TOLERANCE;
const METHOD = "finite-time";

export type FlowFinding = { readonly certificate: TubeCertificate } | (NotProven & { readonly limited?: boolean });

function checkFlow({ rate, names, duration, radii: { outer } }: Flow): void {
  const corner = (time: number, side: number): number[] => [time, ...filled(names.length, side)];
  const box = { min: corner(0, -outer), max: corner(valueAt(duration, []), outer) };
  const mayHold = ({ min, max }: Box): boolean =>
    norm(names.map((_, j) => Math.max(0, min[j + 1], -max[j + 1]))) <= outer;
  checkDefined(rate, ["t", ...names], box, mayHold);
}

/** A periodic equation is first given a tube that ends within its start. */
export async function findTube(flow: Flow, options: CertifyOptions, watch: Watch): Promise<FlowFinding> {
  const { rate, period, radii } = flow;
  if (options.method && options.method !== METHOD)
    return undecided(`the method ${options.method} does not apply: a differential equation needs ${METHOD}`);
  if (rate.length >= MAX_AXES)
    return { outcome: "unknown", reason: `${METHOD} takes up to ${MAX_AXES - 1} states`, limited: true };
  checkFlow(flow);
  if (period && !rate.every((formula) => hasPeriod(formula, period))) return undecided(whyNotPeriodic(flow) as string);
  const shapes = shapesOf(flow);
  const riskiest = (isPeriodic: boolean): ReturnType<typeof riskiestStart> =>
    riskiestStart(new NormalisedFlow(flow, shapes[0], isPeriodic), watch);
  const plain = riskiest(false);
  if (plain.risk > 1 - tubeMargin)
    return (
      refutation(flow, scaled(plain.start, radii.outer), watch) ??
      undecided(`a solution comes within ${tubeMargin} of a radius, as a share of it, which leaves no room for a proof`)
    );
  const repeats = !whyNotPeriodic(flow);
  const tries = repeats && radii.end > radii.start ? [true, false] : [repeats];
  let reason = "";
  for (const isPeriodic of tries) {
    const spare = 1 - (isPeriodic ? riskiest(true) : plain).risk;
    const ode = shapes.map((shape) => new NormalisedFlow(flow, shape, isPeriodic));
    try {
      if (!(spare >= tubeMargin)) continue;
      const tube = await tubeOf(ode, spare, options, watch);
      return { certificate: { claim: isPeriodic ? "periodic" : METHOD, method: METHOD, function: tube } };
    } catch (error) {
      if (!endsOneSearch(error)) throw error;
      reason = error.message;
    }
  }
  return { outcome: "unknown", reason, limited: true };
}
