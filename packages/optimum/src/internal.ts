// For Polylaw's other packages. It promises nothing.

export { condense, quadraticProgram, sweepBackward, toOutput, treeOf } from "./condense.js";
export { admissibleRows, setOf } from "./guarantee/admissible-rows.js";
export type { Guarantee } from "./guarantee/index.js";
export { gatherIngredients, type Ingredients } from "./ingredients.js";
export { type Job, lawOf, type Optimum } from "./mpc-law.js";
export { biasWarningOf, observerOf } from "./observer.js";
export { optimalRunOf } from "./optimal-run.js";
export { rawLawOf, rawProgram } from "./raw-law.js";
export { checkStabilisable, regulator } from "./regulator.js";
export { type Sequences, sequencesOf, solveStored } from "./stored.js";
export type { CostedMode } from "./terminal/terminal-law.js";
export { remaining } from "./time-varying.js";
