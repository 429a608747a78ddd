// For Polylaw's other packages. It promises nothing.

export type { Column } from "./csv/header.js";
export * from "./index.js";
export { parseNumber } from "./numbers.js";
