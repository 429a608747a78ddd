export { checkModes } from "./mode-check.js";
export { fromDeltaForm, type Mode, modeAt, nextState, type Plant, sampleWithHold } from "./plant.js";
export { invariantPolyhedron, withoutRedundancy } from "./sets/convex-invariant.js";
export { backwardSet, forwardSet, invariantSet } from "./sets/dispatch.js";
export { minimalInvariantSet } from "./sets/minimal-invariant.js";
export { type Effort, type FoundSet, reachOf, type System, underGain } from "./sets/system.js";
export { stuckModes } from "./stabilisability.js";
