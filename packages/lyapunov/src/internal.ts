// For Polylaw's other packages. It promises nothing.
export { confirmed } from "./certify.js";
export { plantSpecsOf } from "./tracking/options.js";
