// For Polylaw's other packages. It promises nothing.

export { Digest, digestOf } from "./digest.js";
export * from "./index.js";
export { layOut } from "./layout.js";
export { statedOptionsOf } from "./wasm/options.js";
