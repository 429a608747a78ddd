export { type InputLimits, inputLimits } from "./input-limits.js";
export { type Label, type Labels, labelsOf, stateLabelsOf, titleOf } from "./labels.js";
export { type Limited, layoutOf, type Span, sizesOf } from "./layout.js";
export { conform, expecting, keys } from "./messages.js";
export { hardLimitsOf } from "./normal-form.js";
export { type DiscreteMode, discreteModes, disturbanceCorners } from "./plant.js";
export { resolvePolyhedron } from "./polyhedron.js";
export { hasKey, resolveProblem } from "./resolve.js";
export { jointWeight } from "./resolve-cost.js";
export { isFlow, resolveFlow } from "./resolve-formulas.js";
export { checkHasGain, type ResolvedSystem, resolveSystem, statedSystemOf } from "./resolve-system.js";
export type { Horizon, Limits, ResolvedMpc, ResolvedMplp, ResolvedMpqp, ResolvedProblem } from "./resolved.js";
export { STATED_SCHEMAS } from "./schema.js";
export { isSoft } from "./sets.js";
export { Signals } from "./signals.js";
export type {
  FlowSpec,
  Labelled,
  MpcProblem,
  MplpProblem,
  MpqpProblem,
  Problem,
  SetSpec,
  SystemSpec,
} from "./stated.js";
