export { type SolveOptions, solve } from "./solve.js";
