export { resolveProblem } from "./resolve.js";
export type { ResolvedProblem } from "./resolved.js";
export type { FlowSpec, MpcProblem, MplpProblem, MpqpProblem, Problem, SetSpec, SystemSpec } from "./stated.js";
