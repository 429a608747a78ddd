// For Polylaw's other packages. It promises nothing.

export { solveAt, solveTreeAt } from "./at-point.js";
export type { Branching } from "./branching.js";
export { measureFeasibleBox } from "./feasible-box.js";
export * from "./index.js";
export { type LawSize, RegionLimitError } from "./region-limit.js";
export { shortestPoint } from "./shortest-point.js";
export { normalise, SingularHessianError } from "./whiten.js";
