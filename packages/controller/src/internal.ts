// For Polylaw's other packages. It promises nothing.

export { checkGain, checkGroup, checkInequalities, checkList } from "@polylaw/laws/internal";
export { hardLimitsOf } from "@polylaw/problem";
export { resolveProblem, sizesOf } from "./index.js";
export { whyNoLoop } from "./loop.js";
