export { MAX_ARRAY_FILE_BYTES } from "./arrays/index.js";
export { parseCertificate, parseStored, readAny, type Stored, storedText } from "./certificate-file.js";
export { controllerText, parseController } from "./controller-file.js";
export { parsePoints } from "./csv/read.js";
export { formatTable } from "./csv/write.js";
export { readDrawable } from "./drawable.js";
export { jsonSchemaText } from "./json-schema.js";
export { parseNumbers } from "./numbers.js";
export { type SetFile, setText } from "./set-file.js";
export { SCHEMA_FILE, STARTER } from "./starter.js";
export {
  type Document,
  type ParseOptions,
  parsePolyhedron,
  parseProblem,
  readDocument,
} from "./stated/document.js";
