export {
  CONTROLLER_FORMAT,
  CONTROLLER_VERSION,
  type Controller,
  checkController,
  checkVersion,
  type Observer,
  type RegionLaw,
} from "./controller.js";
export { type DescribeOptions, describeEvaluator, settingOf } from "./describe.js";
export { type Evaluation, evaluate } from "./evaluate.js";
export { type Arithmetic, cannotHold, checkPrecision, type Precision } from "./evaluator/arithmetic.js";
export { contentsOf, worstOperations } from "./evaluator/contents.js";
export type { Evaluator, Expression, Local, Operator, Statement, Store, ValueType } from "./evaluator/description.js";
export { SEPARATOR_BLURS } from "./evaluator/sets.js";
export { type InputLimits, inputLimits } from "./input-limits.js";
export { type ClosedLoop, closedLoopOf, hardLimitsOf } from "./loop.js";
export { type Label, type Labels, labelsOf, stateLabelsOf, titleOf } from "./problem/labels.js";
export { type Layout, type Limited, layoutOf, type Span, sizesOf } from "./problem/layout.js";
export { conform, expecting, keys } from "./problem/messages.js";
export { type DiscreteMode, discreteModes, disturbanceCorners } from "./problem/plant.js";
export { resolvePolyhedron } from "./problem/polyhedron.js";
export { hasKey, resolveProblem } from "./problem/resolve.js";
export { jointWeight } from "./problem/resolve-cost.js";
export { isFlow, resolveFlow } from "./problem/resolve-formulas.js";
export { checkHasGain, type ResolvedSystem, resolveSystem, statedSystemOf } from "./problem/resolve-system.js";
export type { Horizon, Limits, ResolvedMpc, ResolvedMplp, ResolvedMpqp, ResolvedProblem } from "./problem/resolved.js";
export { STATED_SCHEMAS } from "./problem/schema.js";
export { isSoft } from "./problem/sets.js";
export { Signals } from "./problem/signals.js";
export type {
  FlowSpec,
  Labelled,
  MpcProblem,
  MplpProblem,
  MpqpProblem,
  Problem,
  SetSpec,
  SystemSpec,
} from "./problem/stated.js";
export { heightsOf } from "./reduced/block-evaluators.js";
export { levelsOf, partsOfBoxes } from "./reduced/boxes.js";
export { cellsOf } from "./reduced/cells.js";
export { checkAnyController, MAX_ONLINE_VARIABLES, MAX_PULL, optimumOf, whyNoCells } from "./reduced/check.js";
export { type GaugedPlant, gaugedPlantOf, SOLVER_SLACK, whyNoGauges } from "./reduced/interpolation.js";
export * from "./reduced/laws.js";
export { prepareReduction } from "./reduced/prepared.js";
export { capped } from "./regions/capped.js";
export { inputSizesOf, prepare } from "./regions/prepared.js";
export { stageCostOf, type Violation } from "./simulation/assess.js";
export { type Signal, type SimulateOptions, type Simulation, simulate, simulateLaw } from "./simulation/simulate.js";
export { type SystemRun, simulateSystem } from "./simulation/system.js";
export { checkStoredSet, type StoredSet } from "./stored-set.js";
