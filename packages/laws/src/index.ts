export type { Precision } from "./evaluator/arithmetic.js";
export type { RegionLaw } from "./kind.js";
export { domainOf, type ReducedLaw } from "./table.js";
