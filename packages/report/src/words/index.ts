export { describeCertification, describeProof } from "./proof.js";
export { describeReduction, tableOf } from "./reduction.js";
