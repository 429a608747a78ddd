// For Polylaw's other packages. It promises nothing.

export { BoxIndex, worstExcess } from "./polytopes/box-index.js";
export { LpPolytope } from "./polytopes/lp-polytope.js";
export type { Packed } from "./polytopes/polytope.js";
export { Polytope, pack } from "./polytopes/polytope.js";
export { QuadraticForm } from "./polytopes/quadratic-form.js";
export * from "./polytopes/rows.js";
export type { Failure } from "./polytopes/vertex-polytope.js";
export { boxFaces, VertexSpace } from "./polytopes/vertex-polytope.js";
export { WorkLimit } from "./polytopes/work-limit.js";
export { signedAxes } from "./polytopes/rows.js";
export { randomPoint } from "./polytopes/rows.js";
export { leadingBlock } from "./polytopes/rows.js";
export { loosened } from "./polytopes/rows.js";
export { reciprocals } from "./polytopes/rows.js";
export { withOpposites } from "./polytopes/rows.js";
export { rescaled } from "./polytopes/rows.js";
export { gaugeRows } from "./polytopes/rows.js";
export { oneNorm } from "./polytopes/rows.js";
export { formSize } from "./polytopes/rows.js";
