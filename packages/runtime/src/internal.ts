// For Polylaw's other packages. It promises nothing.
export { load } from "./index.js";
