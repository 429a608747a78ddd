// For Polylaw's other packages. It promises nothing.
export { buildFiles, FILE_NAMES, type Files, type Finished, filesOf, finish, secondsForReport } from "./files.js";
export { buildFully, type FullBuild } from "./pipeline.js";
