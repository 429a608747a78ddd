// For Polylaw's other packages. It promises nothing.

export { measureFeasibleBox } from "./feasible-box.js";
export * from "./index.js";
export { shortestPoint } from "./mplp.js";
export { type LawSize, RegionLimitError } from "./region-limit.js";
