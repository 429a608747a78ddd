// For Polylaw's other packages. It promises nothing.
export { confirmed } from "./certify.js";
export { startsFromPlans } from "./plans/choose.js";
export { plantSpecsOf } from "./tracking/options.js";
