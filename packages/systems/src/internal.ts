// For Polylaw's other packages. It promises nothing.
export { accurateValue, vanishesAtOrigin } from "./expressions/ball.js";
export { derivativeOf } from "./expressions/derivative.js";
export { OPERATIONS } from "./expressions/formula.js";
export { Grammar, NAME, NUMBER, type Operator, type OperatorRole } from "./expressions/grammar.js";
export { controllerForm, divided, type Realisation } from "./realisation/canonical.js";
export { minimalRealisation, orderOf } from "./realisation/minimal.js";
export { nearlyMaximalSet } from "./sets/nearly-maximal.js";
export { NormalisedSystem } from "./sets/normalised-system.js";
export { isLinear } from "./sets/system.js";
export { stuckPart } from "./stabilisability.js";
