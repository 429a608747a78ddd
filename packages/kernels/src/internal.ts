// For Polylaw's other packages. It promises nothing.
export { setSharedPoll } from "./machine.js";
