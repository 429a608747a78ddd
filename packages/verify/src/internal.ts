// For Polylaw's other packages. It promises nothing.

export type { ClosedLoopSystem } from "./closed-loop-system.js";
export { closedLoopOfSystem, systemOfController, whyNoProof } from "./closed-loop-system.js";
export { openCertified } from "./file.js";
