export { type ConeGenerators, edgesClose, enumerateByQuickhull, enumerateCone } from "./enumeration.js";
export { encloseBoxes, followRuns, type RunCost, sumRuns, TAPE_OPERATIONS, type Tape } from "./formulas.js";
export { NumberSieve, TemplateFiller } from "./json.js";
export {
  ABOVE,
  BELOW,
  boundRegions,
  type Cell,
  type CodedRegions,
  centreRegions,
  type Locations,
  locatePoints,
  type PackedRegions,
  RegionLocator,
  RegionSplitter,
  wholeCell,
} from "./location.js";
export { type Climb, type Dual, findFacets, type InscribedBall, inscribeBall, maximizeEach } from "./lp.js";
export {
  boundDifferences,
  type DifferenceBatch,
  type DifferenceBounds,
  type Extent,
  MAX_POLYTOPE_DIMENSION,
  PolytopeStack,
  type Sign,
} from "./lyapunov.js";
export { KernelMemoryError } from "./machine.js";
export {
  boundRates,
  descendValues,
  type FlowCells,
  findFaults,
  MAP_FAULTS,
  type MapClaim,
  type PackedMesh,
  type RateDemands,
  rateRecords,
  settleCaps,
} from "./meshes.js";
export {
  minimizeOnSimplices,
  type QpAnswers,
  type QpBatch,
  type SimplexBatch,
  type SimplexMinima,
  solveQps,
} from "./qp.js";
export { type Coverage, type Readout, RegionWalk, type Survey } from "./region-walk.js";
export { buildRegions, type LeastDistanceProgram, type RegionOutline } from "./regions.js";
export { fromTable, type Table, toHalfSpaces, toTable } from "./table.js";
