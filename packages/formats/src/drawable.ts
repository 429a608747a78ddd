import { resolvePolyhedron } from "@polylaw/problem/internal";
import { type Bytes, joined, piecesOf } from "./bytes.js";
import { isCdd } from "./cdd.js";
import { readAny } from "./certificate-file.js";
import { isSetFile, parseSet } from "./set-file.js";
import { type Document, type ParseOptions, parsePolyhedron } from "./stated/document.js";
import { isGroup } from "./stated/expectation.js";
import { decode, headOf, statedBytes, textOf } from "./text.js";

/** As `readAny`, and also gives a set file's contents, or a polyhedron. */
export function readDrawable(file: Bytes, options?: ParseOptions): Document {
  const locate = (error: unknown): unknown => error;
  const head = headOf(file);
  if (isSetFile(head)) return { value: parseSet(decode(joined(piecesOf(file)))), locate };
  if (/"format"\s*:\s*"polylaw\//.test(head)) return readAny(file, options);
  const bytes = statedBytes(file);
  if (isCdd(textOf(bytes))) return { value: parsePolyhedron(bytes), locate };
  const document = readAny(bytes, options);
  if (!isGroup(document.value) || !("polyhedron" in document.value)) return document;
  try {
    return { value: resolvePolyhedron(document.value), locate };
  } catch (error) {
    throw document.locate(error);
  }
}
