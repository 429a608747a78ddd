// What is said of a certificate.

import type { Certificate, TrackingCertificate } from "@polylaw/controller/internal";
import type { Precision } from "@polylaw/laws";
import { showPoint, type Vector } from "@polylaw/numerics";
import type { Box } from "@polylaw/systems";
import { absoluteReason, absoluteState, type ClosedLoopSystem } from "./closed-loop-system.js";
import type { Fault } from "./fault.js";
import type { TubeCertificate } from "./meshes/tube.js";
import type { FailingStep } from "./tracking/steps.js";

/** Each is an upper bound. Zero means that each condition holds with a margin for its rounding. */
export interface Tolerance {
  /** How far a state may be outside a set or a constraint; or, on a mesh, the equilibrium from where it is stated. */
  readonly states: Vector;
  /** How far an input may be past a constraint, or from the optimum's. Only a controller has them. */
  readonly inputs?: Vector;
}

/** What is proven of the loop as it runs. It has a `claim`, or else the `reason` why not. */
export interface Rounded extends Partial<Pick<Proven, "claim" | "partial" | "share" | "setpoints">> {
  readonly precision: Precision;
  readonly error?: Vector;
  /**
   * What the error is measured against: the problem's optimum, the file's regions, an approximation's own cells, or a plan
   * that meets an online program's optimality conditions to its solver's tolerance.
   */
  readonly against?: "optimum" | "regions" | "cells" | "program";
  /** The ultimate bound: the loop ends within this distance of the origin, or of any operating point. */
  readonly distance?: number;
  readonly reason?: string;
}

export interface Proven {
  readonly outcome: "proven";
  readonly claim: (Certificate | TubeCertificate | TrackingCertificate)["claim"];
  /** The references at which a tracking loop settles. */
  readonly setpoints?: Box;
  /** Under `tracks`, the certificate's other boxes. */
  readonly measured?: Box;
  readonly load?: Box;
  readonly states?: Box;
  /** And the most by which each output then differs from its reference, once it has settled. */
  readonly offsets?: Vector;
  /** Whether the claim holds on only part of the domain, or of the space. For a loop, that is its problem's feasible domain. */
  readonly partial: boolean;
  /** The proven share of the domain's volume. For a part it is an estimate, and absent if none could be made. */
  readonly share?: number;
  /** The law's parameter at the operating point, if there is one. The certificate is in deviations from it. */
  readonly origin?: Vector;
  readonly rounded?: Rounded;
  /** "exact" is the word of `@polylaw/checker`, on each claim. `verify`, `certify` and `build` always say which it is. */
  readonly checked?: "exact" | "floating";
  /** If it is exact, the most by which each group of hard constraints can be exceeded, in its own units. */
  readonly excess?: Readonly<Record<string, number>>;
  /** And under `stays`, how far past a row of the certificate's region the state can be. */
  readonly margin?: number;
  /** And under `converges`, the most by which the law's stored numbers miss the operating input. That claim leaves it out. */
  readonly miss?: number;
  /** If it is floating, why, and to what tolerance. */
  readonly whyFloating?: string;
  readonly tolerance?: Tolerance;
}

export interface NotProven {
  /** "refuted" means that a condition of the certificate is false at `state`. */
  readonly outcome: "refuted" | "unknown";
  readonly reason: string;
  readonly state?: Vector;
  /** Under `tracks`, a step that fails in simulation. */
  readonly step?: FailingStep;
}

export type Verdict = Proven | NotProven;

export const undecided = (reason: string): NotProven => ({ outcome: "unknown", reason });

/** A fault that was found in a system comes with that, since it is in the system's deviations. */
export function notProven(fault: Fault, system: Pick<ClosedLoopSystem, "origin"> = {}): NotProven {
  const [reason, state] = [absoluteReason(fault.reason, system), fault.state && absoluteState(fault.state, system)];
  if (!state?.every(Number.isFinite)) return undecided(reason);
  return fault.isCertain
    ? { outcome: "refuted", reason: `${reason}, from the state ${showPoint(state)}`, state }
    : undecided(`near the state ${showPoint(state)}, it cannot be ruled out that ${reason}`);
}
