// For Polylaw's other packages. It promises nothing.

export { type Delta, decays, deltaOf, isStable, type LinearMap, shiftOf } from "./delta.js";
export { eigenvalues, modulus, spectralRadius } from "./eigenvalues.js";
export { eliminate } from "./equalities.js";
export {
  endsOneSearch,
  InfeasibleError,
  InputError,
  LimitError,
  NumericalError,
  PolylawError,
  ThreadError,
  within,
} from "./errors.js";
export { expm1 } from "./expm.js";
export {
  cholesky,
  complement,
  definiteness,
  extendBasis,
  leastEigenpair,
  orthogonalPart,
  solveLinear,
  solveLower,
} from "./factor.js";
export { showField } from "./fields.js";
export * from "./index.js";
export { isTimeLimit, runAsyncJob, runJob } from "./job.js";
export { solveLeastDistance } from "./least-distance.js";
export {
  balancedFrame,
  type Frame,
  fittedRegion,
  frameOfBox,
  fromFrame,
  type Inequalities,
  inFrame,
  intersection,
  LinearRegion,
  toFrame,
} from "./lp.js";
export {
  add,
  addScaled,
  apply,
  beside,
  combine,
  combineCleanly,
  congruence,
  diagonal,
  dot,
  dotSize,
  entrywise,
  filled,
  identity,
  largest,
  largestEntry,
  type Matrix,
  multiply,
  norm,
  range,
  scaled,
  subtract,
  symmetric,
  times,
  transpose,
  unit,
  type Vector,
  zeros,
} from "./matrix.js";
export { type Minimax, minimax } from "./minimax.js";
export { modalCoordinates } from "./modes.js";
export { nearestName } from "./names.js";
export { groupNearRows } from "./near-rows.js";
export { type QpAnswer, solveQp, solveQpBatch, withoutIdleNoise } from "./qp.js";
export { seededRandom } from "./random.js";
export {
  bestGain,
  closedDelta,
  closedLoop,
  costBefore,
  type LqProblem,
  type LqSolution,
  solveLyapunov,
  solveRiccati,
} from "./riccati.js";
export { countWork, runningWatch, stopPolling, unwatched, watchedAsync } from "./running.js";
export { balance, columnScales, median, nearestPowerOfTwo } from "./scaling.js";
export { checkMatrix, checkSymmetric, checkVector, checkWeight, counted, type Size, showPoint } from "./shapes.js";
export { solveSparseLp } from "./sparse/lp.js";
export type { MatrixInequality, SparseRow } from "./sparse/program.js";
export { solveSdp } from "./sparse/sdp.js";
export { AffineMatrix, rowAt, sparseRow, Unknowns } from "./sparse/unknowns.js";
export { hand } from "./threads/hand.js";
export { JobQueue } from "./threads/queue.js";
export { type Runner, runnerOf } from "./threads/runner.js";
export { PROOF_TOLERANCE, REDUCTION_TOLERANCE } from "./tolerances.js";
export { type CrewOptions, type JobOptions, type Progress, Watch } from "./watch.js";
