export type { BudgetOptions, Build, BuildOptions } from "./options.js";
export { build } from "./pipeline.js";
