// For Polylaw's other packages. It promises nothing.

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
export * from "./index.js";
export { closeLoop, whyNoLoop } from "./loop.js";
