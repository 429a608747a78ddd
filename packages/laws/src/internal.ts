// For Polylaw's other packages. It promises nothing.

export { checkGain, checkGroup, checkInequalities, checkList, checkValued } from "./checks.js";
export { Arithmetic } from "./evaluator/arithmetic.js";
export type { Answer, Block, LawSetting, Shape } from "./kind.js";
export type { Law } from "./table.js";
export { checkLaw, kindOf, overlaps } from "./table.js";
