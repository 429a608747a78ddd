export type { Mpqp, MpqpOptions, MpqpSolution, ParametricRows } from "./program.js";
export { solveMpqp } from "./solve.js";
