// For Polylaw's other packages. It promises nothing.
export { showField } from "./fields.js";
export { isTimeLimit, runAsyncJob, runJob } from "./job.js";
export { countWork, runningWatch, stopPolling, unwatched, watchedAsync } from "./running.js";
