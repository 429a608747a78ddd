export { allocate, padRows } from "./dense/memory";
export * from "./enumeration";
export * from "./formulas";
export { fillTemplate } from "./json/print";
export { createScanner, scanWindow } from "./json/scanner";
export * from "./location";
export * from "./lp";
export * from "./lyapunov";
export * from "./meshes/maps";
export * from "./meshes/tubes";
export * from "./qp";
export * from "./regions";

/** Frees everything. */
export function release(): void {
  heap.reset();
}
