export {
  CONTROLLER_FORMAT,
  CONTROLLER_VERSION,
  type Controller,
  checkController,
  type RegionLaw,
} from "./controller.js";
export { type Evaluation, evaluate } from "./evaluate.js";
export type { Evaluator, Expression, Operator, Statement, Store, ValueType } from "./evaluator/description.js";
export { type InputLimits, inputLimits } from "./input-limits.js";
export { resolvePolyhedron } from "./problem/polyhedron.js";
export { resolveProblem } from "./problem/resolve.js";
export {
  discretePlant,
  type ResolvedMpc,
  type ResolvedMpqp,
  type ResolvedProblem,
  type SoftSet,
  sizesOf,
} from "./problem/resolved.js";
export type { MpcProblem, MpqpProblem, Problem, SetSpec } from "./problem/stated.js";
export { describeEvaluator } from "./regions/evaluator.js";
export { type SimulateOptions, type Simulation, simulate } from "./simulate.js";
