// Text as editors, spreadsheets and shells save it.
import { InputError } from "@polylaw/numerics";
import { type Bytes, joined, piecesOf, startOf } from "./bytes.js";

const MAX_CHARACTERS = 20_000_000;
/** Bytes 128 to 159 of Windows-1252. Some versions of Node read them as Latin-1. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

const tooLong = (): InputError =>
  new InputError("", `the file is longer than the limit of ${MAX_CHARACTERS} characters`);

/** With no byte-order mark, UTF-16 shows by the zeros in its ASCII characters. */
export function wideEncoding([a, b, c, d]: Uint8Array): string | undefined {
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return "utf-16le";
  return (a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0) ? "utf-16be" : undefined;
}

/** UTF-16 or UTF-8, or else Windows-1252. */
export function decode(bytes: Uint8Array): string {
  const wide = wideEncoding(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const marked = bytes[0] === 0xef && bytes[1] === 0xbb;
    return new TextDecoder("latin1")
      .decode(bytes.subarray(marked ? 3 : 0))
      .replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 128]);
  }
}

function whyNotText(text: string): string {
  if (/^(MATLAB |PK)/.test(text) && !text.includes("[Content_Types]"))
    return "this file holds arrays, and no text; name it in a problem file, as model: { file: NAME }";
  return "this is not text in UTF-8, UTF-16 or a Windows code page; save it as UTF-8, and a spreadsheet as CSV";
}

/** A file's text, with no byte-order mark, plain spaces, and a line feed at the end of each line. */
export function textOf(file: string | Uint8Array): string {
  if (typeof file !== "string" && !ArrayBuffer.isView(file)) throw new InputError("", "the file must be text or bytes");
  if (file.length > 4 * MAX_CHARACTERS) throw tooLong();
  const text = typeof file === "string" ? file : decode(file);
  if (text.includes("\0")) throw new InputError("", whyNotText(text.slice(0, 2000)));
  if (text.length > MAX_CHARACTERS) throw tooLong();
  return text
    .replace(/^\uFEFF+/, "")
    .replace(/\r\r?\n|\r/g, "\n")
    .replace(/[\u00A0\u2007\u2009\u202F]/g, " ")
    .replace(/\cZ$/, "");
}

/** The bytes of a file that a user wrote, or enough of them to be refused as too long. */
export const statedBytes = (bytes: Bytes): Uint8Array => joined(piecesOf(bytes), 4 * MAX_CHARACTERS);

/** Word processors write a minus or a dash for a hyphen. */
export const withHyphens = (text: string): string => text.replace(/[\u2010-\u2013\u2212\uFF0D]/g, "-");

/** The line and the column of an offset, each counted from 1. */
export function placeOf(text: string, offset: number): { line: number; column: number } {
  let [line, start] = [1, 0];
  for (let end = text.indexOf("\n"); end >= 0 && end < offset; end = text.indexOf("\n", start)) {
    line++;
    start = end + 1;
  }
  return { line, column: offset - start + 1 };
}

/** Enough of a file's start to tell its kind. */
export const headOf = (bytes: Bytes): string => decode(startOf(bytes).subarray(0, 200)).replace(/^\uFEFF/, "");
