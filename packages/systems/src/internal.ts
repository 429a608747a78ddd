// For Polylaw's other packages. It promises nothing.
export { OPERATIONS } from "./expressions/formula.js";
export { Grammar, NAME, NUMBER, type Operator, type OperatorRole } from "./expressions/grammar.js";
export { NormalisedSystem } from "./sets/normalised-system.js";
