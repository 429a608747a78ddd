export { proofOf, type ReduceOptions, type Reduction, type Report, reduce, reduceFully, type Tried } from "./reduce.js";
export { exportWasm, smallestExplicit } from "./smallest.js";
