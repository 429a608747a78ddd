// For Polylaw's other packages. It promises nothing.
export { whyNoLoop } from "./loop.js";
