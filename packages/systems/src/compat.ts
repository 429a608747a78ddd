// Deprecated: released names whose code has moved, or has been renamed.
export { NormalisedSystem as FramedSystem } from "./sets/normalised-system.js";
