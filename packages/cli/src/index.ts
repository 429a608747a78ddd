// The library: everything that the package `polylaw` promises. It runs in any JavaScript host.

export { type BudgetOptions, type Build, type BuildOptions, build } from "@polylaw/build";
export {
  type AnyController,
  type Controller,
  type Evaluation,
  evaluate,
  type FlowSpec,
  type MpcProblem,
  type MplpProblem,
  type MpqpProblem,
  type Precision,
  type Problem,
  type ReducedController,
  type SimulateOptions,
  type Simulation,
  type SystemRun,
  type SystemSpec,
  simulate,
  simulateSystem,
} from "@polylaw/controller";
export { type ParseOptions, parseCertificate, parseController, parsePolyhedron, parseProblem } from "@polylaw/formats";
export { Polyhedron } from "@polylaw/geometry";
export type { Certification, CertifyOptions } from "@polylaw/lyapunov";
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
export {
  certify,
  type ExportOptions,
  type Facts,
  type ReduceOptions,
  type Report,
  reduce,
  toC,
  toJs,
  toWasm,
} from "@polylaw/reduce";
export { type Picture, type RenderedReport, type ReportOptions, report } from "@polylaw/report";
export {
  type Certificate,
  type CertifiedFlow,
  type CertifiedSystem,
  evaluateCertificate,
  type Verdict,
  verify,
} from "@polylaw/verify";
