// For Polylaw's other packages. It promises nothing.
export { showField } from "./fields.js";
