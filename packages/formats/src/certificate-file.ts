// A certificate file is JSON: a system, and the proof about it.
import { type AnyController, checkAnyController } from "@polylaw/controller";
import { InputError, Watch } from "@polylaw/numerics";
import {
  type CertifiedFlow,
  type CertifiedSystem,
  isCertifiedFlow,
  isCertifiedSystem,
  openCertified,
  openTube,
} from "@polylaw/verify/internal";
import type { Bytes } from "./bytes.js";
import { controllerBytes } from "./controller-file.js";
import { parseJson } from "./json/parse.js";
import { JsonPrinter } from "./json/printer.js";
import { type Document, type ParseOptions, readDocument } from "./stated/document.js";
import { isGroup } from "./stated/expectation.js";
import { headOf, statedBytes } from "./text.js";

export type Stored = AnyController | CertifiedSystem | CertifiedFlow;

/** A controller file or a certificate file, in pieces. */
export const storedBytes = (file: Stored): Iterable<Uint8Array> =>
  isCertifiedSystem(file) ? new JsonPrinter().file(file) : controllerBytes(file as AnyController);

function checkStored(value: unknown): Stored {
  if (isCertifiedFlow(value)) {
    openTube(value);
    return value;
  }
  if (!isCertifiedSystem(value)) return checkAnyController(value);
  openCertified(value, Watch.over());
  return value;
}

/** Reads a controller file or a certificate file, and checks its structure. */
export const parseStored = (file: string | Bytes): Stored =>
  checkStored(parseJson(file, "controller or certificate file; solve and certify write them"));

/** Reads a system's certificate file, and checks its structure. Only `verify` says whether it holds. */
export function parseCertificate<File extends CertifiedSystem | CertifiedFlow = CertifiedSystem>(
  file: string | Uint8Array,
): File {
  const value = parseJson(file, "certificate file");
  if (!isCertifiedSystem(value)) throw new InputError("format", 'must be "polylaw/certificate"');
  return checkStored(value) as File;
}

/** Reads and checks a file that Polylaw wrote, or else reads one that a user did. */
export function readAny(bytes: Bytes, options?: ParseOptions): Document {
  const locate = (error: unknown): unknown => error;
  if (/"format"\s*:\s*"polylaw\/c/.test(headOf(bytes))) return { value: parseStored(bytes), locate };
  const document = readDocument(statedBytes(bytes), options);
  const { value } = document;
  return isGroup(value) && "format" in value ? { value: checkStored(value), locate } : document;
}
