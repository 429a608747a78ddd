export { MAX_ARRAY_FILE_BYTES } from "./arrays/index.js";
export { type ByteStream, type Bytes, joined, PIECE_BYTES } from "./bytes.js";
export { parseCertificate, parseStored, readAny, type Stored, storedBytes } from "./certificate-file.js";
export { controllerBytes, parseController } from "./controller-file.js";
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
export { statedBytes } from "./text.js";
