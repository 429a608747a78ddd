// For Polylaw's other packages. It promises nothing.

export * from "./index.js";
export { BoxIndex, worstExcess } from "./polytopes/box-index.js";
export { LpPolytope } from "./polytopes/lp-polytope.js";
export { type Packed, Polytope, pack } from "./polytopes/polytope.js";
export { QuadraticForm } from "./polytopes/quadratic-form.js";
export * from "./polytopes/rows.js";
export * from "./polytopes/rows.js";
export { boxFaces, type Failure, VertexSpace } from "./polytopes/vertex-polytope.js";
export { WorkLimit } from "./polytopes/work-limit.js";
export { isHullQuicker } from "./queries.js";
export { buildMinimaxTree, type MinimaxNode } from "./regions/minimax-tree.js";
export { type Costs, type HeldPlanes, productsOf, type RowList } from "./regions/row-lists.js";
export { outerSides } from "./regions/shared-planes.js";
export { SPLIT_OFFSETS } from "./regions/wide-splitter.js";
