// For Polylaw's other packages. It promises nothing.
export { confirmed, startsFromPlans } from "./certify.js";
