// For Polylaw's other packages. It promises nothing.

export { type BoxLaw, type BoxNode, type BoxSplit, gainsOf, isSplit, levelsOf, partsOfBoxes } from "./boxes/tree.js";
export type { CandidateLaw } from "./candidates/index.js";
export { checkGain, checkGroup, checkInequalities, checkList, checkValued } from "./checks.js";
export type { ClippedBlock, ClippedLaw } from "./clipped/index.js";
export { Arithmetic, cannotHold, checkPrecision, NO_SCALE } from "./evaluator/arithmetic.js";
export * as ir from "./evaluator/build.js";
export { contentsOf, givesResult, usedBy, withCallees, worstOperations } from "./evaluator/contents.js";
export * from "./evaluator/description.js";
export { Routine, type SetTable } from "./evaluator/parts.js";
export { SEPARATOR_BLURS } from "./evaluator/sets.js";
export type { Gain, GainRegion, LiftedPiece } from "./gain.js";
export * from "./index.js";
export * from "./interpolation/law.js";
export type { Answer, Block, LawSetting, Shape } from "./kind.js";
export { heightsOf, type LiftedLaw } from "./lifting/index.js";
export { MAX_ONLINE_VARIABLES, MAX_PULL } from "./online/index.js";
export type { OnlineLaw } from "./online/law.js";
export { describeRelaxed, type RelaxedProgram } from "./online/relaxed.js";
export { RESIDUALS } from "./online/residuals.js";
export { storedProgram } from "./online/tables.js";
export { describeWarmStart, type WarmStart } from "./online/warm.js";
export { capped } from "./regions/capped.js";
export type { MergedLaw } from "./regions/index.js";
export { type Point, quadraticAbout, setAbout } from "./shift.js";
export {
  blocksOf,
  checkLaw,
  clipOf,
  isSolved,
  kindOf,
  type Law,
  lawAbout,
  memoryOf,
  overlaps,
  relaxableOf,
} from "./table.js";
