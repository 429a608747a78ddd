export { solveWithBinaries } from "./binary.js";
export { type BranchedSolution, solveBranching, solveProgram } from "./branching.js";
export { solveMplp } from "./mplp.js";
export type { Mplp, Mpqp, MpqpOptions, MpqpSolution, ParametricProgram, ParametricRows } from "./program.js";
export { checkRegionCount } from "./region-limit.js";
export type { RelaxedCase } from "./relaxed/active-set.js";
export { type Relaxation, type RelaxedSolution, relaxSolution } from "./relaxed/index.js";
export { DEFAULT_MAX_REGIONS, solveMpqp, solveRelaxedMpqp } from "./solve.js";
export { type Whitened, whiten } from "./whiten.js";
