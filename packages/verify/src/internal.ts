// For Polylaw's other packages. It promises nothing.

export { type Boxes, Unreadable } from "@polylaw/checker/internal";
export {
  absoluteReason,
  absoluteState,
  type ClosedLoopSystem,
  closedLoopOfSystem,
  followsSteps,
  systemOfController,
  whyNoProof,
  whyNoSystem,
} from "./closed-loop-system.js";
export { confirm } from "./confirm.js";
export { checkAtCentres, compareShipped } from "./equality/form.js";
export { NormalisedLaw } from "./equality/normalised-law.js";
export { UpperEnvelope } from "./equality/upper-envelope.js";
export { openCertified } from "./file.js";
export * from "./index.js";
export { NormalisedMap, RegionOfAttraction } from "./meshes/region-of-attraction.js";
export { NormalisedFlow } from "./meshes/tube.js";
export { claimsOptimum } from "./optimum/check.js";
export { FeasibleDomain } from "./optimum/feasible-domain.js";
export { type GuaranteeCost, guaranteeCostOf } from "./optimum/guarantee-cost.js";
export { Reference } from "./optimum/reference.js";
export { withStanding } from "./optimum/standing.js";
export { isConvex, whyNoCommonProof } from "./other-plants.js";
export { ConditionChecker, conditionsOf, normaliseAhead } from "./pieces/checker.js";
export { LyapunovConditions } from "./pieces/conditions.js";
export { type NormalisedLoop, normaliseLoop } from "./pieces/normalised-loop.js";
export { OnlineLoop, raised } from "./plans/loop.js";
export { isOfPlans, PlannedController, whyNoPlans } from "./plans/verdict.js";
export type { PlanCertificate } from "./plans/witness.js";
export { inflatedLoopOf } from "./rounding/inflated.js";
export { roundedSystem } from "./rounding/loop.js";
export { toleranceOf } from "./tolerance.js";
export { BOX_NAMES, checkBoxes } from "./tracking/certificate.js";
export { checkTracking, NO_ROUNDING } from "./tracking/check.js";
export type { TrackingLoop } from "./tracking/loop.js";
export { openTracking, type PlantCheck } from "./tracking/open.js";
export { type Change, describeStep, type FailingStep } from "./tracking/steps.js";
export { undecided } from "./verdict.js";
export { againstOf, verifyInterpolated, type WitnessOptions } from "./verify.js";
export { witnessed } from "./witness/exact.js";
