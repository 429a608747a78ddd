// For Polylaw's other packages. It promises nothing.
export { type Law, load, type Stepper } from "./index.js";
