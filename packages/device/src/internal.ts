// For Polylaw's other packages. It promises nothing.

export { type Device, describeDevice, type Fallback } from "./describe.js";
export { localGainOf } from "./linear/local-gain.js";
export { analyse, type LoopAnalysis, type Margins, MOST_FACTOR } from "./linear/margins.js";
export { controlledOf, type Metrics, type Response, responseOf } from "./metrics.js";
export type { Recovery } from "./recovery.js";
export { type StepOptions, type StepSimulation, simulateDevice } from "./simulate.js";
