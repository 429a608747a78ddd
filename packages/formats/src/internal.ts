// For Polylaw's other packages. It promises nothing.

export { piecesOf } from "./bytes.js";
export type { Column } from "./csv/header.js";
export * from "./index.js";
export { parseNumber } from "./numbers.js";
export { textOf } from "./text.js";
