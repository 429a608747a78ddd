// Looks for a proof from the plans of a problem's program, which needs no regions.

import type { AnyController, Certificate, PlanFunction, Rounding } from "@polylaw/controller/internal";
import type { Precision } from "@polylaw/laws";
import { addScaled, InfeasibleError, type Vector, type Watch } from "@polylaw/numerics";
import {
  type OnlineLoop,
  type PlanCertificate,
  PlannedController,
  type Proven,
  roundedUp,
  Unreadable,
} from "@polylaw/verify/internal";
import { dismissed } from "../method.js";
import { endingOf } from "./ending.js";
import { referencesOf } from "./references.js";
import { idlePart, shiftedPart } from "./regions.js";

/** The shares of its terms by which a stored row may miss being the next step's. A smaller one leaves a larger region. */
const NOISES = [5e-14, 2e-12, 1e-10];
/** With more, the drift is seldom small enough, and it takes minutes to find that out. */
const MOST_VARIABLES = 80;

type Part = Omit<PlanFunction, "kind" | "P" | "steady">;

interface Route {
  readonly method: string;
  readonly idle: boolean;
  part(loop: OnlineLoop, errors: Vector): Part | undefined;
}

/** From the one that proves most. */
function routesOf({ guarantee, online }: PlannedController, precision: Precision | undefined): Route[] {
  if (!guarantee) {
    const idle = { method: "admissible-set", idle: true, part: idlePart };
    const shifted = NOISES.map(
      (noise): Route => ({
        method: "terminal-set",
        idle: false,
        part: (loop, errors) => shiftedPart(loop, errors, noise),
      }),
    );
    return precision || (online?.C[0].length ?? 0) > MOST_VARIABLES ? [idle] : [...shifted, idle];
  }
  const { blend, held, interior } = guarantee;
  const part = (loop: OnlineLoop): Part =>
    held > 0 ? { blend, held, interior, references: referencesOf(loop, guarantee) } : { blend };
  return [{ method: "terminal-set", idle: false, part }];
}

/** Why a search that threw has given nothing. */
function reasonOf(error: unknown): string {
  return error instanceof Unreadable || error instanceof InfeasibleError ? error.message : dismissed(error).message;
}

/** A proof of the rounded loop, or the bound on its error alone; or only why there is neither. */
export async function roundingFromPlans(
  planned: PlannedController,
  nominal: Certificate,
  precision: Precision,
): Promise<{ rounding?: Rounding; reason?: string }> {
  const [{ method, idle, part }] = routesOf(planned, precision);
  let rounding: Rounding | undefined;
  try {
    const loop = planned.loopIn(precision, idle);
    const explicit = planned.online ? loop.errors.map(() => 0) : (planned.explicitError(precision) as Vector);
    const error = addScaled(loop.errors, 1, explicit).map(roundedUp);
    // An online law's error is bounded only where the checker has accepted a proof.
    if (!planned.online) rounding = { precision, error };
    const { P, steady, ...terms } = endingOf(loop, error, true);
    const V = { kind: "plan", P, ...(steady && { steady }), ...(part(loop, error) as Part) } as const;
    const proven = { precision, error, proof: { ...terms, method, function: V } };
    const found = await planned.check({ ...nominal, rounding: proven }, true);
    return "reason" in found ? { rounding, reason: found.reason } : { rounding: proven };
  } catch (error) {
    return { rounding, reason: reasonOf(error) };
  }
}

/** A proof that the checker has accepted, or why there is none. `whyNoPlans` must have no reason. */
export async function proofFromPlans(
  file: AnyController,
  watch: Watch,
): Promise<(Proven & { certificate: Certificate }) | string> {
  const planned = await PlannedController.of(file, watch);
  const difference = await planned.checkLaw();
  if (difference) return difference.reason;
  let reason = "";
  for (const { method, idle, part } of routesOf(planned, undefined)) {
    let nominal: PlanCertificate;
    try {
      const loop = planned.loopIn(undefined, idle);
      const { P, steady, ...terms } = endingOf(loop, loop.errors, false);
      const own = part(loop, loop.errors);
      if (!own) continue;
      nominal = { ...terms, method, function: { kind: "plan", P, ...(steady && { steady }), ...own } };
    } catch (error) {
      reason = reasonOf(error);
      continue;
    }
    const found = await planned.check(nominal, false);
    if ("reason" in found) {
      reason = found.reason;
      continue;
    }
    const { precision } = file;
    const { rounding, reason: whyNot } = precision ? await roundingFromPlans(planned, nominal, precision) : {};
    const certificate = { ...nominal, ...(rounding && { rounding }) };
    const proven = await planned.provenOf(certificate, found);
    const unproven = precision && whyNot && { rounded: { ...proven.rounded, precision, reason: whyNot } };
    return { ...proven, ...unproven, certificate };
  }
  return reason;
}
