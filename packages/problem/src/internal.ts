// For Polylaw's other packages. It promises nothing.

export { clamp, pinnedValues } from "./input-limits.js";
export type { ParameterLayout } from "./layout.js";
export { LIMITED } from "./layout.js";
export { show } from "./messages.js";
export {
  type CostTerm,
  isHard,
  type NormalForm,
  normalFormOf,
  type PlantMode,
  type StageConstraint,
} from "./normal-form.js";
