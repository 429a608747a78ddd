// For Polylaw's other packages. It promises nothing.

export { clamp, pinnedValues } from "./input-limits.js";
export { LIMITED } from "./layout.js";
export { show } from "./messages.js";
