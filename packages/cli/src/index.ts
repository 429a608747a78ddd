// The library: everything that the package `polylaw` promises. It runs in any JavaScript host.
export { toWasm } from "@polylaw/codegen";
export {
  type Controller,
  type Evaluation,
  evaluate,
  type MpcProblem,
  type MplpProblem,
  type MpqpProblem,
  type Problem,
  type SimulateOptions,
  type Simulation,
  type SystemSpec,
  simulate,
} from "@polylaw/controller";
export { parseCertificate, parseController, parsePolyhedron, parseProblem } from "@polylaw/formats";
export { Polyhedron } from "@polylaw/geometry";
export { type Certification, type CertifyOptions, certify } from "@polylaw/lyapunov";
export { type ComputedSet, computeSet, type SetKind, type SetOptions, type SolveOptions, solve } from "@polylaw/mpc";
export {
  InfeasibleError,
  InputError,
  type JobOptions,
  LimitError,
  NumericalError,
  PolylawError,
  type Progress,
} from "@polylaw/numerics";
export { type Certificate, type CertifiedSystem, evaluateCertificate, type Verdict, verify } from "@polylaw/verify";
export { type Build, type BuildOptions, build } from "./build.js";
