// For Polylaw's other packages. It promises nothing.
export { solveLeastDistance } from "./equality/least-distance.js";
export { LpPolytope } from "./pieces/lp-polytope.js";
export type { Polytope } from "./pieces/polytope.js";
export { whyNoProof } from "./subject.js";
