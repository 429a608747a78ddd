export { type BoxLaw, type BoxNode, type BoxSplit, gainsOf, isSplit, levelsOf, partsOfBoxes } from "./boxes/tree.js";
export type { CandidateLaw } from "./candidates/index.js";
export type { ClippedBlock, ClippedLaw } from "./clipped/index.js";
export { cannotHold, checkPrecision, type Precision } from "./evaluator/arithmetic.js";
export { contentsOf, worstOperations } from "./evaluator/contents.js";
export type { Evaluator, Expression, Local, Operator, Statement, Store, ValueType } from "./evaluator/description.js";
export { SEPARATOR_BLURS } from "./evaluator/sets.js";
export type { Gain, GainRegion, LiftedPiece } from "./gain.js";
export {
  type GaugedPlant,
  gaugedPlantOf,
  type InterpolatedLaw,
  SCHEMES,
  type Scheme,
  SOLVER_SLACK,
  unitSet,
  whyNoGauges,
} from "./interpolation/law.js";
export type { RegionLaw } from "./kind.js";
export { heightsOf, type LiftedLaw } from "./lifting/index.js";
export { MAX_ONLINE_VARIABLES, MAX_PULL } from "./online/index.js";
export type { OnlineLaw } from "./online/law.js";
export { capped } from "./regions/capped.js";
export type { MergedLaw } from "./regions/index.js";
export { blocksOf, clipOf, domainOf, isSolved, memoryOf, type ReducedLaw } from "./table.js";
