export { solveWithBinaries } from "./binary.js";
export { type BranchedSolution, solveBranching, solveProgram } from "./branching.js";
export { solveMplp } from "./mplp.js";
export type { Mplp, Mpqp, MpqpOptions, MpqpSolution, ParametricProgram, ParametricRows } from "./program.js";
export { checkRegionCount } from "./program.js";
export { DEFAULT_MAX_REGIONS, solveMpqp } from "./solve.js";
export { type Whitened, whiten } from "./whiten.js";
