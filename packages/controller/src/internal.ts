// For Polylaw's other packages. It promises nothing.

export { checkGain, checkGroup, checkInequalities, checkList } from "@polylaw/laws/internal";
export { hardLimitsOf } from "@polylaw/problem";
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
} from "./certificate.js";
export { resolveProblem, sizesOf } from "./index.js";
export { closeLoop, whyNoLoop } from "./loop.js";
