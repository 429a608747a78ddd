export { identifierOf, printC } from "./c.js";
export { printJs } from "./js.js";
export { footprintOf } from "./layout.js";
export { checkWasmOptions, type WasmOptions } from "./options.js";
export { printWasm } from "./wasm/module.js";
