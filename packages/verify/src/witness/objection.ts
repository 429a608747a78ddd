// Where no witness is found, the claim falls back on the floating-point check, unless it is seen to be false.

import { FAULTS } from "@polylaw/checker/internal";
import {
  type AnyController,
  type Certificate,
  cellsOf,
  centredController,
  evaluate,
  isReduced,
  openLoopOf,
  restOf,
} from "@polylaw/controller/internal";
import { type GainRegion, overlaps } from "@polylaw/laws/internal";
import {
  addScaled,
  apply,
  dotSize,
  largest,
  PROOF_TOLERANCE,
  scaled,
  type Watch,
  WITNESS_TOLERANCE,
} from "@polylaw/numerics/internal";
import { clamp, inputBoundsOf, type ResolvedMpc } from "@polylaw/problem/internal";
import { modeAt } from "@polylaw/systems";
import { absoluteState } from "../closed-loop-system.js";
import { openCertified } from "../file.js";
import { type NotProven, notProven } from "../verdict.js";
import type { Subject } from "./exact.js";
import { setsOf } from "./head.js";
import type { Rejected } from "./rejected.js";
import { isPeriodic, jumpOut, stalledReduction, stalledRun } from "./runs.js";
import { holds } from "./shapes.js";
import { failsAsStated } from "./violation.js";

/** What the search has shown to be false, though the floating-point check let it pass. */
export function objectionTo(
  rejected: Rejected,
  { system, shipped }: Subject,
  certificate: Certificate,
): NotProven | undefined {
  const { fault, point, isCertain, isUnsettled, sizes, core } = rejected;
  const state = point?.slice(0, system.states);
  if (isUnsettled && state && sizes && isPeriodic(system, sizes, state))
    return notProven(
      {
        condition: "stay",
        reason: "a run on the region's boundary is pushed further out at each turn",
        state,
        isCertain: true,
      },
      system,
    );
  const isUnbounded = certificate.claim === "stays" || certificate.bound === undefined;
  const jump = sizes && isUnbounded && jumpOut(system, setsOf(certificate), sizes, state);
  if (jump) return notProven({ condition: "stay", reason: FAULTS.stay, state: jump }, system);
  const isAtOrigin = !state || (sizes && largest(state.map((entry, j) => entry / sizes[j])) < WITNESS_TOLERANCE.thick);
  if (certificate.claim === "converges") {
    const start =
      (isAtOrigin && core && stalledRun(system, scaled(core, 1 / 2))) ||
      (sizes && isReduced(shipped) && stalledReduction(system, centredController(shipped), sizes));
    if (start)
      return notProven(
        {
          condition: "fall",
          reason: "a run does not approach the origin",
          state: start,
          isCertain: true,
        },
        system,
      );
    if (isAtOrigin) return undefined;
  }
  // The state may be in a margin, just outside the certificate's set, or on a plane of the search tree.
  const isOfClaim =
    fault === FAULTS.law
      ? state && shipped && !evaluate(shipped, [absoluteState(state, system)])[0]
      : fault !== FAULTS.origin &&
        fault !== FAULTS.region &&
        fault !== FAULTS.layout &&
        point &&
        failsAsStated(system, certificate, fault, point);
  return isCertain && isOfClaim ? notProven({ condition: "fall", reason: fault, state }, system) : undefined;
}

/** A miss that is only the rounding of an input can still move the state far, if the plant's gain is huge. */
export function objectionAtRest(shipped: AnyController, watch: Watch): NotProven | undefined {
  const rest = restOf(shipped.problem)?.parameter;
  if (!rest || shipped.certificate?.claim !== "converges") return undefined;
  const { modes } = openLoopOf(shipped.problem as ResolvedMpc);
  const sizes = openCertified(shipped, watch).subject.frame?.halfWidth ?? [];
  const movesAway = (region: GainRegion): boolean => {
    if (!holds(region, rest, (row) => PROOF_TOLERANCE.missedPoint * dotSize(row, rest))) return false;
    const u = clamp(inputBoundsOf(shipped.problem), addScaled(apply(region.F, rest), 1, region.g));
    const next = apply(modeAt(modes, rest).next, [...rest, 1, ...u]);
    return sizes.some((size, j) => Math.abs(next[j] - rest[j]) > WITNESS_TOLERANCE.thick * size);
  };
  const cells = cellsOf(shipped);
  // Where regions overlap, only the cheapest acts.
  if (!cells || overlaps(cells.law) || !cells.law.regions.some(movesAway)) return undefined;
  return notProven({
    condition: "fall",
    reason: "the loop does not rest at the operating point",
    state: rest,
    isCertain: true,
  });
}
