export * from "./compat.js";
export {
  type AnyController,
  CONTROLLER_FORMAT,
  CONTROLLER_VERSION,
  type Controller,
  checkController,
  checkVersion,
  isApproximate,
  isReduced,
  type Observer,
  type ReducedController,
} from "./controller.js";
export { type DescribeOptions, describeEvaluator, settingOf } from "./describe.js";
export { type Evaluation, evaluate } from "./evaluate.js";
export type { ClosedLoop } from "./loop.js";
export { cellsOf } from "./reduced/cells.js";
export { checkAnyController, optimumOf, whyNoCells } from "./reduced/check.js";
export { prepareReduction } from "./reduced/prepared.js";
export { inputSizesOf, prepare } from "./regions/prepared.js";
export { stageCostOf, type Violation } from "./simulation/assess.js";
export type { Signal, SimulateOptions, Simulation } from "./simulation/scenario.js";
export { simulate, simulateLaw } from "./simulation/simulate.js";
export { type SystemRun, simulateSystem } from "./simulation/system.js";
export { checkStoredSet, type StoredSet } from "./stored-set.js";
