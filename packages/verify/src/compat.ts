// Deprecated: released names whose code has moved, or has been renamed.
import type { Controller } from "@polylaw/controller";
import { type ClosedLoopSystem, systemOfController, whyNoProof } from "./closed-loop-system.js";
import { type Opened, openCertified, whyUncheckable } from "./file.js";

export type {
  Certificate,
  Core,
  CostFunction,
  FallingCertificate,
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
