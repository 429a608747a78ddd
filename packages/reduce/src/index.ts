export type { StepOptions, StepSimulation } from "@polylaw/device/internal";
export type { Figure, Losses } from "./approximate/losses.js";
export { bytesOf } from "./budget.js";
export * from "./compat.js";
export type { RoundingError } from "./error.js";
export {
  cOf,
  describeFacts,
  type ExportOptions,
  type Facts,
  jsOf,
  type Prepared,
  prepareExport,
  toC,
  toJs,
  toWasm,
} from "./export.js";
export type { Report, Tried } from "./form.js";
export { startProof } from "./form-proof.js";
export type { ReduceOptions } from "./options.js";
export { certify, proofOf } from "./proof.js";
export { type Reduction, reduce, reduceFully } from "./reduce.js";
export { smallestExplicit } from "./select-default.js";
export { type StepFacts, simulateStep } from "./step.js";
export { type ModuleVerdict, type VerifyOptions, verify } from "./verify.js";
