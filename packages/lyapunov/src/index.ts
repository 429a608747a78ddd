export { certificateFor } from "./best-terms.js";
export { type Certification, certify } from "./certify.js";
export { levelSet } from "./level-set.js";
export { fastestGrowth } from "./linear.js";
export type { CertifyOptions } from "./method.js";
export { contractiveNorm } from "./methods/infinity-norm.js";
export { wholeProofOf } from "./whole.js";
