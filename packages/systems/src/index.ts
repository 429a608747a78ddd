export { maximalInvariantSet, withoutRedundancy } from "./invariant-set.js";
export { type Plant, sampleWithHold } from "./plant.js";
export { runLoop, type Trajectory } from "./simulation.js";
export { stuckModes } from "./stabilisability.js";
