export { type Attempt, type Certification, certify } from "./certify.js";
export { type CertifyOptions, METHOD_NAMES, type MethodName } from "./method.js";
export { contractiveNorm } from "./methods/infinity-norm.js";
