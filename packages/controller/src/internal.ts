// For Polylaw's other packages. It promises nothing.

export { assumptionsOf } from "./assumptions.js";
export { absoluteSet, centredController, hasDrift, restOf, zeroFrom } from "./centred.js";
export * from "./certificate.js";
export * from "./index.js";
export { closeLoop, openLoopOf, whyNoLoop } from "./loop.js";
export { shippedOf } from "./shipped.js";
export { activeSteps, type Run } from "./simulation/assess.js";
export { momentOf } from "./simulation/moment.js";
export { InputHistory, linearPlantOf, statedPlantOf } from "./simulation/plant.js";
export { Scenario, signalOf } from "./simulation/scenario.js";
export { simulateWatched } from "./simulation/simulate.js";
