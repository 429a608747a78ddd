// For Polylaw's other packages. It promises nothing.

export * from "./certificate.js";
export * from "./index.js";
export { closeLoop, openLoopOf, whyNoLoop } from "./loop.js";
export { shippedOf } from "./shipped.js";
export { momentOf } from "./simulation/moment.js";
