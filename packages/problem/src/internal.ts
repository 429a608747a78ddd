// For Polylaw's other packages. It promises nothing.

export * from "./index.js";
export { clamp, type InputBounds, inputBoundsOf, pinnedValues } from "./input-bounds.js";
export { type Label, type Labels, labelsOf, stateLabelsOf, titleOf } from "./labels.js";
export {
  CONSTRAINED_SIGNALS,
  type ConstrainedSignal,
  layoutOf,
  type ParameterLayout,
  type Span,
  sizesOf,
} from "./layout.js";
export { conform, expecting, keys, show } from "./messages.js";
export {
  type CostTerm,
  hardConstraintsOf,
  isHard,
  type NormalForm,
  normalFormOf,
  type PlantMode,
  type StageConstraint,
} from "./normal-form.js";
export { type DiscreteMode, discreteModes, disturbanceCorners } from "./plant.js";
export { resolvePolyhedron } from "./polyhedron.js";
export { hasKey } from "./resolve.js";
export { jointWeight } from "./resolve-cost.js";
export { isFlow, resolveFlow } from "./resolve-formulas.js";
export { checkHasGain, type ResolvedSystem, resolveSystem, statedSystemOf } from "./resolve-system.js";
export type { ConstraintSet, Horizon, ResolvedMpc, ResolvedMplp, ResolvedMpqp } from "./resolved.js";
export { STATED_SCHEMAS } from "./schema.js";
export { isSoft } from "./sets.js";
export { Signals } from "./signals.js";
export type { Labelled } from "./stated.js";
