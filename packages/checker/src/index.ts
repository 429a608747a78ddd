export { type Checked, check } from "./check.js";
export type { Claim } from "./theorems/obligations.js";
