// For Polylaw's other packages. It promises nothing.

export { type Device, describeDevice, type Fallback } from "./describe.js";
export type { Metrics, Response } from "./metrics.js";
export type { Recovery } from "./recovery.js";
export { type StepOptions, type StepSimulation, simulateDevice } from "./simulate.js";
