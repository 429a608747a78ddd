// Deprecated: released names whose code has moved, or has been renamed.
import type { Controller } from "@polylaw/controller";
import { type ClosedLoopSystem, systemOfController, whyNoProof } from "./closed-loop-system.js";
import { type Opened, openCertified, whyUncheckable } from "./file.js";

export type {
  Certificate,
  Core,
  CostFunction,
  LyapunovCertificate as FallingCertificate,
  LyapunovFunction,
  MeshFunction,
  Piece,
  PiecesFunction,
  Rounding,
  Terms,
  TrajectoryFunction,
} from "@polylaw/controller/internal";
export {
  BoxIndex as Atlas,
  type Packed,
  pack,
  QuadraticForm as Form,
  VertexSpace as Space,
  WorkLimit as Effort,
  worstExcess,
} from "@polylaw/geometry/internal";

export const open = (...[file, watch]: Parameters<typeof openCertified>): Opened | string =>
  whyUncheckable(file) ?? openCertified(file, watch);
export const subjectOfController = (controller: Controller): ClosedLoopSystem | string =>
  whyNoProof(controller) ?? systemOfController(controller);

export { type ClosedLoopSystem as Subject, closedLoopOfSystem as subjectOfSystem } from "./closed-loop-system.js";
export { NormalisedLaw as FramedLaw } from "./equality/normalised-law.js";
export { UpperEnvelope as Heights } from "./equality/upper-envelope.js";
export { NormalisedMap as FramedMap, RegionOfAttraction as Basin } from "./meshes/region-of-attraction.js";
export { NormalisedFlow as FramedFlow } from "./meshes/tube.js";
export {
  ConditionChecker as Inspection,
  conditionsOf as examine,
  normaliseAhead as frameAhead,
} from "./pieces/checker.js";
export { LyapunovConditions as Examination } from "./pieces/conditions.js";
export { type NormalisedLoop as FramedLoop, normaliseLoop as frameLoop } from "./pieces/normalised-loop.js";
export { inflatedLoopOf as blurredLoopOf } from "./rounding/inflated.js";
export { roundedSystem as roundedSubject } from "./rounding/loop.js";
