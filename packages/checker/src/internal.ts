// For the search for witnesses. It promises nothing.
export { checkClaim } from "./check.js";
export { type Claim, claimOf, plantOf } from "./claim.js";
export * from "./logic/ball.js";
export { type Case, Cell, type Disjunction, violated } from "./logic/cell.js";
export type { Polytope, Union } from "./logic/polytopes.js";
export { type Combination, type Goal, type Prover, type Step, Unproven } from "./logic/prover.js";
export { Rules, showsEmpty } from "./logic/rules.js";
export { onlineLoopOf } from "./model/plan-loop.js";
export type { Plant } from "./model/plant.js";
export { Program, SOLVER } from "./model/program.js";
export { type Group, Unreadable } from "./model/read.js";
export { Rounding } from "./model/rounding.js";
export { FAULTS, type Obligations } from "./theorems/obligations.js";
export { WITNESS_HEAD } from "./witness.js";
