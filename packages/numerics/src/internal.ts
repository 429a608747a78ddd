// For Polylaw's other packages. It promises nothing.

export { showField } from "./fields.js";
export * from "./index.js";
export { isTimeLimit, runAsyncJob, runJob } from "./job.js";
export { solveLeastDistance } from "./least-distance.js";
export { countWork, runningWatch, stopPolling, unwatched, watchedAsync } from "./running.js";
export { type Curvature, curvatureOf, formSizes, magnitudes } from "./semidefinite.js";
export {
  PROOF_TOLERANCE,
  REALISATION_TOLERANCE,
  REDUCTION_TOLERANCE,
  TRACKING_TOLERANCE,
  WITNESS_TOLERANCE,
} from "./tolerances.js";
