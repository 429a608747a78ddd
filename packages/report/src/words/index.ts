export { showCombination } from "../drawing/numbers.js";
export { withNamedStates } from "./named-states.js";
export { describeCertification, describeProof } from "./proof.js";
export { describeBuild, describeReduction, tableOf } from "./reduction.js";
export { showReplay } from "./tracking.js";
