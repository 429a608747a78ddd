// For Polylaw's other packages. It promises nothing.

export { NamedConstants, tokensOf } from "./constants.js";
export { type Delays, delaysOf, earlierInputsOf, type PlannedHorizon, plannedHorizonOf } from "./delay.js";
export { optionsOf } from "./evaluated.js";
export { type FormulaPlant, formulaPlantOf } from "./formula-plant.js";
export { NO_BOUND, withoutHugeConstraints, withoutHugeRows } from "./huge-bounds.js";
export * from "./index.js";
export { boxAround, clamp, type InputBounds, inputBoundsOf, pinnedValues } from "./input-bounds.js";
export { canJump, canOverlap, whyNotConvexInputs } from "./jumps.js";
export { type Label, type Labels, labelsOf, showsOutputs, stateLabelsOf, titleOf } from "./labels.js";
export * from "./layout.js";
export { clearOfLevels, levelsOf, nearestLevel } from "./levels.js";
export { conform, expecting, keys, show } from "./messages.js";
export * from "./normal-form.js";
export { about, centredProblem, type Origin, originOf } from "./operating-point.js";
export { constantsOf, slabOf } from "./pinned.js";
export { type DiscreteMode, discreteModes, disturbanceCorners } from "./plant.js";
export { resolvePolyhedron } from "./polyhedron.js";
export { hasKey } from "./resolve.js";
export { jointWeight } from "./resolve-cost.js";
export { isFlow, rejoined, resolveFlow } from "./resolve-formulas.js";
export { defaultOffsetOf, offsetInOutputs, weightsFor } from "./resolve-observer.js";
export { checkHasGain, inNumbers, type ResolvedSystem, resolveSystem, statedSystemOf } from "./resolve-system.js";
export * from "./resolved.js";
export { STATED_SCHEMAS } from "./schema.js";
export { isSoft } from "./sets.js";
export { Signals } from "./signals.js";
export type { Labelled } from "./stated.js";
