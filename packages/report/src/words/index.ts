export { describeCertification, describeProof } from "./proof.js";
export { describeBuild, describeReduction, tableOf } from "./reduction.js";
export { showReplay } from "./tracking.js";
