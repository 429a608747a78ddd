// For Polylaw's other packages. It promises nothing.

export { observerOf } from "@polylaw/optimum/internal";
export { withAdvice } from "./advice.js";
export { allowedErrorsOf } from "./allowed-errors.js";
export { withDomain } from "./domain/index.js";
export * from "./index.js";
export { onlineProgramOf } from "./online-program.js";
export { resolveForSet } from "./sets.js";
export { solveWithoutAdvice } from "./solve.js";
