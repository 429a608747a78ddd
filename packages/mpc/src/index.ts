export { leastDistanceOf, whyNoQp } from "./online-program.js";
export { type Plan, type PlanOptions, plan } from "./plan.js";
export { type ComputedSet, computeSet, type SetKind, type SetOptions, type SetSource } from "./sets.js";
export { type SolveOptions, solve } from "./solve.js";
export { type StagedLimit, type StagedProgram, stagedProgramOf } from "./staged.js";
