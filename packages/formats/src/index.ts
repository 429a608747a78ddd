export { parseAny, parseCertificate, parseStored, type Stored, storedText } from "./certificate-file.js";
export { controllerText, parseController } from "./controller-file.js";
export { formatTable, numbered, parseNumbers, parsePoints } from "./csv.js";
export { parsePolyhedron, parseProblem, parseYaml } from "./document.js";
export { setText } from "./set-file.js";
