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
export { parseController, parsePolyhedron, parseProblem } from "@polylaw/formats";
export { Polyhedron } from "@polylaw/geometry";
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
export { type Build, build } from "./build.js";
