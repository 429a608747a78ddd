// For Polylaw's other packages. It promises nothing.

export { type GuaranteeCost, guaranteeCostOf } from "@polylaw/verify/internal";
export { type BudgetFlags, budgetOf, describeBudget, fits, hasBudget, type Size } from "./budget.js";
export { isUnproven } from "./export.js";
export { type ExportForm, type Selection, triedOf } from "./form.js";
export { awaitsProof, proven, proverFor } from "./form-proof.js";
export * from "./index.js";
export type { Source } from "./method.js";
export { checkOptions } from "./options.js";
export { MOST_BYTES } from "./preference.js";
export { running } from "./sampled-error.js";
export { selectAsAsked } from "./select-asked.js";
export { selectByDefault } from "./select-default.js";
export { sourceOf } from "./source.js";
export { describeRecovery, describeStep } from "./step.js";
export { quickLoopOf, type TuningLoop, tuningLoopOf } from "./tuning-loop.js";
