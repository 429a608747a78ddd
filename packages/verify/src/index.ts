export {
  CERTIFICATE_FORMAT,
  CERTIFICATE_VERSION,
  type CertifiedFlow,
  type CertifiedSystem,
  checkCertificate,
  MAX_TRAJECTORY_STEPS,
} from "./certificate.js";
export { centred } from "./closed-loop-system.js";
export * from "./compat.js";
export { checkEquality } from "./equality/check.js";
export { distinctPoints } from "./equality/online.js";
export { evaluateCertificate } from "./evaluate.js";
export { type Fault, firstOf } from "./fault.js";
export { isCertifiedFlow, isCertifiedSystem, openTube } from "./file.js";
export { Gauges } from "./functions/interpolated.js";
export type { UnitSet } from "./functions/level-set.js";
export { checkPolyhedral, gaugeAt, rowGrowth, unitPolytope } from "./functions/polyhedral.js";
export { ellipsoid, largestPush } from "./functions/quadratic.js";
export { gainsOf, normBall, rateOf } from "./functions/trajectory.js";
export { normsOf, whyNoContraction } from "./meshes/core.js";
export { gridOf, grown, MAX_AXES, MAX_CELLS, MAX_HALVINGS, Mesh } from "./meshes/mesh.js";
export { CELL, claimOf, domainBoxOf, isInCore } from "./meshes/region-of-attraction.js";
export {
  distancesOf,
  headingOf,
  LEAF,
  MAX_SLABS,
  type TubeCertificate,
  type TubeFunction,
  tubeFaults,
  whyNotPeriodic,
} from "./meshes/tube.js";
export type { Step } from "./pieces/steps.js";
export { heldBound, MOST_ERROR, roundedUp } from "./rounding/bound.js";
export { distanceOf } from "./rounding/loop.js";
export { shareOf } from "./share.js";
export { valuationOf } from "./values.js";
export { type NotProven, notProven, type Proven, type Rounded, type Verdict } from "./verdict.js";
export { judge, verify } from "./verify.js";
