// The library: everything that the package `polylaw` promises. It runs in any JavaScript host.

export { type BudgetOptions, type Build, type BuildOptions, build } from "@polylaw/build";
export {
  type AnyController,
  type Controller,
  type Evaluation,
  evaluate,
  type ReducedController,
  type SimulateOptions,
  type Simulation,
  type SystemRun,
  simulate,
  simulateSystem,
} from "@polylaw/controller";
export type { Certificate } from "@polylaw/controller/internal";
export { type ParseOptions, parseCertificate, parseController, parsePolyhedron, parseProblem } from "@polylaw/formats";
export { Polyhedron } from "@polylaw/geometry";
export type { Precision } from "@polylaw/laws";
export type { Certification, CertifyOptions } from "@polylaw/lyapunov";
export {
  type ComputedSet,
  computeSet,
  type DerivedDomain,
  type Plan,
  type PlanOptions,
  plan,
  type SetKind,
  type SetOptions,
  type SolveOptions,
  solve,
} from "@polylaw/mpc";
export {
  InfeasibleError,
  InputError,
  type JobOptions,
  LimitError,
  NumericalError,
  PolylawError,
  type Progress,
} from "@polylaw/numerics";
export type { FlowSpec, MpcProblem, MplpProblem, MpqpProblem, Problem, SystemSpec } from "@polylaw/problem";
export {
  certify,
  type ExportOptions,
  type Facts,
  type ReduceOptions,
  type Report,
  reduce,
  type StepOptions,
  type StepSimulation,
  simulateStep,
  toC,
  toJs,
  toWasm,
  type VerifyOptions,
  verify,
} from "@polylaw/reduce";
export { type Picture, type RenderedReport, type ReportOptions, report } from "@polylaw/report";
export { type CertifiedFlow, type CertifiedSystem, evaluateCertificate, type Verdict } from "@polylaw/verify";
